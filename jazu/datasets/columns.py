"""What headers call each column, in English, Russian and Kazakh: small letters, without spaces or punctuation."""


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


FILE = _names(
    "file filename filepath image imagename imagefile imagepath img path picture crop scan document name id "
    "файл имяфайла названиефайла изображение картинка путь скан документ имя название "
    "файлаты файлатауы сурет кескін құжат атауы аты"
)
TEXT = _names(
    "text label transcription transcript description word answer output outputtranscription truth "
    "текст метка разметка расшифровка транскрипция слово ответ подпись описание мәтін мәтіні сөз белгі жауап жазу"
)
SPLIT = _names("split stage set subset part выборка часть набор бөлік бөлім жиын")
WRITER = _names("writer writerid author student pupil автор писавший ученик студент оқушы жазушы авторы")
TASK = (*_names("task taskid item inputaudio задание задача тапсырма"), *FILE)
WORKER = _names(
    "worker workerid volunteer volunteerid user userid annotator performer assignmentworkerid "
    "исполнитель работник волонтёр волонтер разметчик пользователь участник ерікті орындаушы қолданушы жұмысшы"
)
