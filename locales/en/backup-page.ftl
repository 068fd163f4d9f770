# The page of backups.
