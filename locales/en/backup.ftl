# Backups, and the state of the disk.
