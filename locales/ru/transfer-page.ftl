caption-library-transfer = Обмен
caption-io-import = Загрузить
caption-io-export = Вывести
caption-io-stop = Останов
caption-io-eject = Извлечь
channel-host = Последовательная линия
channel-host-detail = { $port }, { $baud } бод
channel-stick = Флешка
channel-folder = Общая папка
transfer-empty = Вставьте флешку: она появится здесь сама.
transfer-note = Загрузка идёт в папку «{ $folder }». { $name ->
        [none] Для вывода сначала выберите программу в библиотеке.
       *[other] Выводится «{ $name }».
    }
transfer-replace = Заменить программу?
transfer-replace-text = В библиотеке уже есть «{ $subject }». Прежняя попадёт в корзину, откуда её можно восстановить.
transfer-receive = Приём программы
transfer-receive-text = Её имя. Без расширения добавится .nc.
caption-mode-stream = С линии
caption-find-start-forward = До знака %
caption-find-main-forward = До гл. кадра
lamp-reader-stop = Ввод остановлен
lamp-buffer-full = Буфер переполнен
stream-title = Линия { $port } · { $dialect }
stream-fill = Принято строк: { $lines }. Буфер заполнен на { $share } %.
