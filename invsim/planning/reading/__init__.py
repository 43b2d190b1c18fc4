"""The reader that turns users' sheets into demand histories."""
