caption-mode-offsets = Корректоры
caption-page-correctors = Инструменты
caption-page-shifts = Нули
caption-page-parameters = Переменные
caption-page-constants = Параметры
caption-page-exchange = Обмен
caption-corrector-set = Задать
caption-corrector-add = Добавить
caption-corrector-measure = Привязка
caption-corrector-size = По замеру
caption-corrector-name = Имя
caption-corrector-shape = Вид
caption-clear-correctors = Стереть
caption-corrector-undo = Отменить
caption-exchange-refresh = Обновить
caption-export-csv = Выгрузить CSV
caption-export-tbl = Выгрузить tool.tbl
offsets-units = Единицы: { $units }
offsets-unit-mm = мм
offsets-unit-inch = дюйм
offsets-in-force = Действуют: T{ $tool } · { $corrector } · { $zero }
offsets-corrector-off = без корректора (G49)
offsets-corrector-row = корректор { $row }
offsets-corrector-subtracted = корректор { $row } с минусом (G44)
offsets-corrector-given = коррекция не из таблицы
offsets-zero-shifted = { $zero } со сдвигом из программы
offsets-start-point = Исходная точка
offsets-park-point = Парковка
offsets-floating-zero = Плавающий нуль
offsets-programmed = Сдвиг G52, G92
offsets-sum = В сумме
offsets-passing = Осталась от программы, не хранится
offsets-length = Длина
offsets-radius = Радиус
offsets-wear = Износ { $of }
offsets-column-tip = Вершина
offsets-value = Значение
offsets-now = Сейчас: { $value }
offsets-no-difference = Ничего не изменится.
offsets-start-here = Запомнится место, где инструмент стоит сейчас.
offsets-files = Коснитесь файла CSV или tool.tbl, чтобы увидеть, что он изменит. Единицы, если файл их не называет: { $units }. Папка: { $folder }
offsets-name = Имя инструмента
offsets-name-text = Как назвать { $subject }?
offsets-shape = Вид инструмента T{ $tool }
offsets-shape-text = По виду пульт решает, каким путём отводить и подводить инструмент при пуске с кадра.
offsets-shape-unknown = Не задан
offsets-shape-outside = Проходной
offsets-shape-grooving = Канавочный
offsets-shape-threading = Резьбовой
offsets-shape-boring = Расточной
offsets-shape-inside-grooving = Канавочный внутр.
offsets-shape-inside-threading = Резьбовой внутр.
offsets-shape-face-grooving = Канавочный торц.
offsets-shape-drill = Сверло, метчик
offsets-shape-end-mill = Концевая фреза
offsets-shape-ball-mill = Сферическая фреза
offsets-tip = Положение вершины T{ $tool }
offsets-tip-text = Куда смотрит вершина от центра её радиуса. У проходного резца это 2, у расточного 3. Номера — как в LinuxCNC, а не как у Fanuc.
offsets-new-value = Новое значение
offsets-addition = Прибавить
offsets-drawing = По чертежу
offsets-measured = По замеру
offsets-diameter = Измеренный диаметр
offsets-face = Z этого торца
offsets-height = Высота вершины над нулём
offsets-reading = Координата этой точки
offsets-mandrel = Ø оправки
offsets-edge = От края до нуля
offsets-side-centre = По центру
offsets-side-minus-side = Край, с минуса
offsets-side-plus-side = Край, с плюса
offsets-side-outside = Наружный
offsets-side-inside = Внутренний
offsets-side-outside-z = Высота, габарит
offsets-side-inside-z = Глубина, уступ
offsets-set-text = Введите число или выражение, например 25,4/2+0,1. Станок не сдвинется.
offsets-add-text = Введите, сколько прибавить; со знаком минус — сколько отнять. Станок не сдвинется.
offsets-correct-diameter = Введите диаметр по чертежу (середину допуска) и тот, что получился. Разница пойдёт в износ: так и для вала, и для отверстия.
offsets-correct-length = Введите размер по чертежу и тот, что получился, и выберите внизу, какой он. Высота растёт, когда инструмент отходит в плюс по Z; глубина при этом убывает. Второй конец размера должен быть обработан другим инструментом.
offsets-correct-radius = Введите размер по чертежу и тот, что получился, между двумя стенками, обработанными этой фрезой с G41 или G42. Выберите внизу, какой он. В износ радиуса пойдёт половина разницы.
offsets-touch-diameter =
    1. В ручном режиме проточите поясок.
    2. Отведите резец только по Z и остановите шпиндель.
    3. Измерьте диаметр, вернитесь сюда и введите его.
offsets-touch-face =
    1. В ручном режиме подрежьте торец или коснитесь его.
    2. Отведите резец только по X и остановите шпиндель.
    3. Введите Z этого торца от нуля детали: к патрону — с минусом.
offsets-touch-floating =
    1. В ручном режиме подрежьте торец привязанным резцом.
    2. Отведите его только по X.
    3. Введите Z торца, обычно 0. Нуль сместится для всех инструментов.
offsets-touch-length =
    1. В ручном режиме опустите инструмент на поверхность нуля или на мерную плитку.
    2. Вернитесь сюда и введите высоту плитки; без неё — 0.
    Длина запишется и начнёт действовать (G43).
offsets-touch-top =
    1. В ручном режиме опустите инструмент на деталь или на мерную плитку.
    2. Вернитесь сюда и введите высоту плитки; без неё — 0.
    Длина инструмента учитывается даже при G49.
offsets-touch-angle = В ручном режиме поверните ось в известное положение. Вернитесь сюда и введите его угол в градусах.
offsets-touch-point =
    1. В ручном режиме поставьте ось шпинделя над известной точкой: центром отверстия или установа.
    2. Вернитесь сюда и введите её координату от нуля детали.
offsets-touch-edge =
    1. В ручном режиме коснитесь края оправкой.
    2. Вернитесь сюда, введите её диаметр и расстояние от края в глубь детали до нуля. Если нуль на самом краю — 0.
offsets-parameter-travel-x = Предел хода по X на диаметр, мм: меньший, затем больший
offsets-parameter-travel-z = Предел хода по Z, мм: меньший, затем больший
offsets-parameter-most-speed = Наибольшая частота диапазонов 1–4, об/мин
offsets-parameter-least-speed = Наименьшая частота диапазонов 1–4, об/мин
offsets-parameter-surface = Частота при G10, об/мин: наибольшая, затем наименьшая
offsets-parameter-rapid = Быстрый ход, м/мин: X, затем Z
offsets-parameter-unused = Пульт его не использует
offsets-parameter-infeed = Тангенс угла врезания в G31
offsets-parameter-run-out = Сбег резьбы в G31, шагов
offsets-parameter-gap = Недоход в G72 и G73, мм
offsets-parameter-lift = Отскок в G77 и G78, мм
