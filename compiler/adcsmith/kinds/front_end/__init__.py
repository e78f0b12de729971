"""The biopotential front end."""
