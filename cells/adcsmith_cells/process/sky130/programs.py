"""The oldest versions of outside programs that read this kit: any will do."""

OLDEST: dict[str, str] = {}
