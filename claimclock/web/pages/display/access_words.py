"""The access log's subjects in Russian. They are stored in English, for the programs that read the log."""

import re

from claimclock.basics.text import Text

_VALUES = {
    "none": "не задан",
    "handler": "исполнитель",
    "supervisor": "руководитель",
    "admin": "администратор",
    "auditor": "аудитор",
}
_CLAIM = r"GET /claims/\{id\}"
# Each is one whole part of a subject; parts are set off by ", " or ": ".
_PARTS = {
    _CLAIM: "страница дела",
    _CLAIM + r"/papers/(\d+)": "документ № {}",
    _CLAIM + r"/files/(\d+)": "файл № {}",
    _CLAIM + r"/dossier\.zip": "досье",
    "one person's data": "данные одного человека",
    "password": "пароль",
    "code": "код",
    "password and code": "пароль и код",
    "password and recovery code": "пароль и резервный код",
    "provider": "корпоративная учётная запись",
    "throttled": "слишком много попыток",
    "(?:in )?no group": "нет подходящей группы",
    r"added as (\w+)": "добавлен, роль — {}",
    r"role (\w+) to (\w+)": "роль {} → {}",
    r"limit (\S+)": "лимит {}",
    r"limit (\S+) to (\S+)": "лимит {} → {}",
    "activated": "включён",
    "deactivated": "отключён",
    "name": "имя",
    "email": "почта",
    "absence cleared": "отсутствие снято",
    r"absence (\S+) to (\S+) with deputy (\S+)": "отсутствует с {} по {}, замещает {}",
    "password set": "задан пароль",
    "password removed": "пароль удалён",
    r"token (\d+) issued": "выдан токен № {}",
    r"token (\d+) revoked": "отозван токен № {}",
    "read-only": "только чтение",
    "read and write": "чтение и запись",
    "never expires": "бессрочный",
    r"expires (\S+)": "до {}",
    "calendar feed issued": "выдан адрес календаря",
    "calendar feed revoked": "адрес календаря отозван",
    "sessions and calendar feed revoked": "сеансы завершены, адрес календаря отозван",
    "linked to the provider's subject (.+)": "связан с корпоративной учётной записью {}",
    "unlinked from the provider": "связь с корпоративной учётной записью снята",
    "second factor required": "второй фактор обязателен",
    "second factor optional": "второй фактор необязателен",
    "second factor turned on": "второй фактор включён",
    "second factor turned off": "второй фактор выключен",
    "second factor replaced": "второй фактор заменён",
    "second factor reset": "второй фактор сброшен",
    "second factor's recovery codes renewed": "резервные коды обновлены",
    r"published (\S+)": "опубликована редакция {}",
    "withdrawn": "сняты с публикации",
    "key rate and calendar": "ключевая ставка и календарь",
    r"revision (\d+)": "редакция {}",
    "from the Bank of Russia": "по данным Банка России",
    r"(\d+) claims": "дел — {}",
    "encrypted": "зашифрована",
    "not encrypted": "не зашифрована",
    r"key (\w+) made current": "новый ключ {}",
    r"key (\w+) retired": "ключ {} выведен из работы",
}
_NAMED_FIRST = ("user_changed", "rulebook_changed")


def subject_words(action: str, subject: str) -> Text:
    """A login or a rulebook's name stays as it is, and so does a part that is not known, such as an API route."""
    name, colon, rest = subject.partition(": ") if action in _NAMED_FIRST else ("", "", subject)
    russian = "".join(map(_in_russian, re.split("(, |: )", rest)))
    return Text("{name}{ru}", "{name}{en}", name=name + colon, ru=russian, en=rest)


def _in_russian(part: str) -> str:
    for pattern, words in _PARTS.items():
        if found := re.fullmatch(pattern, part):
            values = _VALUES if part.startswith(("added", "role", "limit")) else {}
            return words.format(*(values.get(each, each) for each in found.groups()))
    return part
