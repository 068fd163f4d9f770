window-title = Пульт

## The frame

state-no-link = НЕТ СВЯЗИ
state-not-referenced = НЕТ МАРКЕРОВ
state-ready = ГОТОВ
state-running = РАБОТА
state-stopped = СТОП
state-done = ИСПОЛНЕНО
state-error = ОШИБКА
frame-no-program = Программа не выбрана
frame-at-rest = { $dialect } · { $lines } { $lines ->
        [one] строка
        [few] строки
       *[other] строк
    }
frame-numbered = Кадр { $number } · строка { $line }
frame-unnumbered = Строка { $line } из { $lines }
sign-virtual = Имитатор
message-at-place = Строка { $line }{ $column ->
        [1] {""}
       *[other] :{ $column }
    }. { $text }
message-in-file = { $file }:{ $line }:{ $column }. { $text }
position-title = От нуля детали, { $unit }
position-machine = станок
position-to-go = остаток
position-to-point = до точки
unit-mm = мм
unit-inch = дюйм
unit-per-minute = { $unit }/мин
unit-per-revolution = { $unit }/об
unit-pitch = шаг, { $unit }
unit-rpm = об/мин
per-cent = { $share } %
caption-mode-auto = Автомат
caption-mode-manual = Ручной
caption-mode-mdi = Преднабор
caption-mode-programs = Программы
caption-cycle-start = Пуск
caption-feed-hold = Стоп подачи
caption-reset = Сброс
caption-clear-error = Сброс ошибки
caption-less = Меньше
caption-more = Больше
# The key is named in the language that it switches to.
caption-lang = English
caption-theme = Тема

## Lamps

lamp-power = Связь с платой
lamp-referenced = Реперная точка найдена
lamp-ready = Общая готовность
lamp-running = Идёт отработка
lamp-dwell = Выдержка времени
lamp-frame-stop = Остановка кадра
lamp-optional-stop = Останов с подтверждением
lamp-skip = Пропуск кадра
lamp-end = Конец программы
lamp-feed-hold = Стоп подачи
lamp-program-stop = Остановка программы
lamp-suspended = Приостановка
lamp-trial = Пробный пуск или отмена
lamp-no-soft-limits = Ход не ограничен
lamp-limit = Конечный выключатель
lamp-machine-fault = Неисправность станка

## Auto

auto-no-program = Выберите программу в режиме «Программы»
time-elapsed = Прошло
time-estimate = По расчёту
time-dwell = Выдержка: { $seconds } с
verdict-checking = Идёт проверка
verdict-sound = Ошибок нет
verdict-provisional = Текст верен, ход не проверен
verdict-warnings = Предупреждений: { $count }
verdict-errors = Ошибок: { $count }
caption-opt-single = Покадрово
caption-opt-skip = Пропуск /
caption-opt-stop = Останов M01
caption-page-trial = Проверка
caption-override-rapid-creep = Ползком
caption-override-rapid-25 = 25 %
caption-override-rapid-50 = 50 %
caption-override-rapid-100 = 100 %
caption-program-halt = Стоп программы
caption-return-to-path = Возврат
caption-opt-repeat = Повтор
caption-trial = Прогон
parts-title = Деталей
parts-of = { $made } из { $all }
caption-trial-normal = Пробный прогон
caption-trial-fast = Ускоренный прогон
caption-trial-no-rapid = Без быстрых ходов
caption-trial-no-machine = Прогон без станка
caption-lock-motion = Отмена подачи
caption-lock-aux = Отмена M, S, T
caption-trial-clearance = Отступ по Z
about-trial-normal = Как в программе, без заготовки
about-trial-fast = Все рабочие ходы на подаче прогона
about-trial-no-rapid = Быстрые ходы на подаче прогона; без M, S, T
about-trial-no-machine = Только на экране
about-lock-motion = Оси стоят; M, S, T действуют
about-lock-aux = Оси идут; M, S, T не выдаются
about-trial-clearance = Вся траектория в стороне от детали
trial-title = Проверка программы
trial-text = Подача прогона { $rate } мм/мин. При прогоне детали не засчитываются и таблицы не меняются.
clearance-title = Отступ по Z
clearance-text = Прогон сместит всю траекторию на столько по +Z: выше стола или дальше от патрона. Отведите заднюю бабку. 0 отменяет отступ.
clearance-prompt = Отступ, мм
repeat-title = Повтор программы
repeat-text = В конце программа сама начнётся снова. Если заготовку ставят вручную, добавьте в неё M0. Без числа повтор идёт, пока клавиша не выключена. Счёт деталей начнётся заново.
repeat-prompt = Число деталей

## Manual

jog-unit-step = { $unit } за шаг
jog-unit-rapid = быстрый ход
caption-jog-continuous = Непрерывно
caption-step = { $step } мм
caption-step-inch = { $step }"
caption-jog-slow = Медленно
caption-jog-medium = Средне
caption-jog-fast = Быстро
caption-jog-rapid = Быстрый ход
caption-spindle-cw = Вправо M3
caption-spindle-ccw = Влево M4
caption-spindle-stop = Стоп шпинделя
caption-spindle-speed = S { $rpm }
caption-coolant = СОЖ
caption-go-reference = Реперная точка
caption-unlock = Снять блокировку
caption-set-start-point = Запомнить исходную
caption-go-start-point = В исходную точку
caption-set-park-point = Запомнить парковку
caption-go-park-point = На парковку
caption-zero-here = Нуль здесь
caption-store-origin = Нуль детали
caption-tool-index = Инструмент

## Manual data input

mdi-no-history = Здесь появятся отработанные кадры
mdi-codes = Действующие коды
caption-mdi-dialect = Диалект: { $dialect }
caption-mdi-dialect-radius = Диалект: { $dialect } · X — радиус
caption-clear-mdi = Очистить список
caption-pad-enter = Ввод
caption-pad-cancel = Стереть
caption-pad-shift = A–Z
caption-keyboard-case = Заглавные
caption-keyboard-signs = Знаки
keyboard-latin = Латиница
keyboard-cyrillic = Кириллица
keyboard-cyrillic-letters = ЙЦУКЕНГШЩЗХФЫВАПРОЛДЖЭЯЧСМИТЬБЮЪЁ
caption-pad-space = Пробел

## Programs

library-folder = Папка: { $folder }
library-empty = Программ нет. Положите файлы в папку { $folder } и нажмите «Обновить».
library-date = { $day }.{ $month }.{ $year } { $time }
size-bytes = { $size } Б
size-kilobytes = { $size } кБ
size-megabytes = { $size } МБ
dialect-title-iso = ISO
dialect-title-fanuc = Fanuc
dialect-title-gost = ГОСТ
dialect-title-nc31 = НЦ-31
dialect-title-2r22 = 2Р22
dialect-with-unit = { $dialect } · { $unit } мм
caption-program-refresh = Обновить
caption-program-select = К отработке

## Dialogs

caption-cancel = Отмена
caption-close = Закрыть
caption-dialog-confirm = Подтвердить
message-title = Сообщение
lamps-title = Индикаторы
input-dialect-title = Диалект преднабора
input-dialect-text = Одни и те же слова в разных диалектах дают разные перемещения. При смене диалекта строка ввода очищается, а коды становятся такими, как после включения. Список кадров у каждого диалекта свой. Выбор действует до выключения пульта и не касается программ. Станок не сдвинется.
zero-title = Нуль детали
zero-text = Выберите ось и введите координату, в которой сейчас стоит вершина инструмента. Прежний нуль по этой оси будет заменён. Станок не сдвинется.
zero-prompt-axis = Выберите ось
zero-prompt-diameter = Диаметр X здесь, { $unit }
zero-prompt-length = Координата { $axis } здесь, { $unit }
zero-prompt-angle = Угол A здесь, градусы
zero-here-title = Нуль детали здесь?
zero-here-text = Точка, в которой стоит вершина инструмента, станет нулём детали по всем осям. Прежний нуль будет заменён. Станок не сдвинется.
speed-title = Частота вращения шпинделя
speed-text = Вращающийся шпиндель сразу перейдёт на новую частоту. Стоящий не включится.
speed-prompt = От { $min } до { $max } об/мин
tool-title = Смена инструмента
tool-text = Отведите инструмент от детали и введите номер нового. Смена начнётся только по клавише «Пуск».
tool-prompt = Номер от 1 до { $count }
start-point-title = Исходная точка здесь?
start-point-text = Это место станет исходной точкой: программы будут отходить сюда на быстром ходу и менять здесь инструмент. Убедитесь, что головка повернётся, не задев деталь, патрон и заднюю бабку.
park-point-title = Парковка здесь?
park-point-text = Это место станет точкой парковки: станок будет отходить сюда на быстром ходу. Убедитесь, что инструмент выше детали и прижимов.
unlock-title = Снять блокировку платы?
unlock-text = Положение станка неизвестно, и ход осей ничем не ограничен. Снимайте блокировку, только чтобы медленно съехать с конечного выключателя. Затем выйдите в реперную точку.

## Problems

no-display = Не удалось открыть окно: { $reason }
    .remedy = Запустите Пульт в сеансе X11 или Wayland. Без экрана работают pult exec и pult script.
nothing-to-clear = Сбрасывать нечего: ошибок нет.
input-line-full = Знак не введён: в строке не больше { $max } знаков.
    .remedy = Сотрите лишнее.
typed-not-a-number = Это не число, или оно не подходит.
    .remedy = Наберите число и нажмите «Ввод».
axis-not-chosen = Ось не выбрана.
    .remedy = Нажмите клавишу оси, затем «Ввод».
dialog-open = Пока открыт вопрос, «Пуск» не действует.
    .remedy = Сначала ответьте или нажмите «Отмена».
caption-help = Справка
caption-help-previous = Предыдущая тема
caption-help-next = Следующая тема
