# Страница резервных копий.

backups-empty = Резервных копий пока нет. Их место — { $folder }
backups-folder = Резервные копии, последние сверху: { $folder }
backups-before-restore = Создана перед восстановлением
backups-restore = Восстановить из копии?
backups-restore-text = Все программы, таблицы, настройки и незаконченное обучение будут заменены данными из копии { $subject }. Нынешние сначала сохранятся в новой копии. После этого проверьте нуль детали и рабочий инструмент.
backups-erase = Стереть резервную копию?
backups-erase-text = Копия { $subject } пропадёт навсегда.
caption-library-backups = Архив
caption-backup-make = Создать копию
caption-backup-restore = Восстановить
caption-backup-erase = Стереть
