caption-mode-programs = Jobs
