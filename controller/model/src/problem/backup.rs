//! Backups, and the state of the disk.

problems! {
    Notice making "backup-making" ();
    Notice made "backup-made" (name);
    Warning made_without_links "backup-made-without-links" (name, link, count);
    Notice erasing "backup-erasing" ();
    Notice erased "backup-erased" (name);
    Notice restoring "backup-restoring" ();
    Warning restored "backup-restored" ();
    Warning restored_with_profile "backup-restored-with-profile" ();
    Warning restore_undone "backup-restore-undone" ();
    Error restore_unfinished "backup-restore-unfinished" (path);
    Error none_chosen "backup-none-chosen" ();
    Error foreign "backup-foreign" (name);
    Error damaged "backup-damaged" (name);
    Error later "backup-later" (name);
    Error unsafe_entry "backup-unsafe-entry" (name, entry);
    Error too_large "backup-too-large" (name, gigabytes, files);
    Error not_a_file "backup-not-a-file" (path);
    Error nothing_stored "backup-nothing-stored" (path);
    Notice saved_at_last "disk-saved-at-last" ();
}
