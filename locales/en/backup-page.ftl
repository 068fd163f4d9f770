# The page of backups.

backups-empty = No backups yet. They are kept in { $folder }
backups-folder = Backups, the latest first: { $folder }
backups-before-restore = Made before a restore
backups-restore = Restore this backup?
backups-restore-text = All programs, tables, settings and unfinished teaching will be replaced by those of the backup { $subject }. What is stored now is kept as another backup first. Afterwards check the part zero and the tool at work.
backups-erase = Erase this backup?
backups-erase-text = The backup { $subject } will be gone for good.
caption-library-backups = Backups
caption-backup-make = Make a backup
caption-backup-restore = Restore
caption-backup-erase = Erase
