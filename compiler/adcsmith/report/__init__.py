"""The writers: report.json, the summary, the datasheet, and the macro's views. They name no kind."""
