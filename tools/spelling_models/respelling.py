"""Rules that turn the words of one orthography into those of another. They are approximate, as n-grams allow."""

import re
from collections import Counter
from collections.abc import Container, Mapping

_YAT_ROOTS_TEXT = """
бѣг бѣж бѣд бѣл бѣш обѣд обѣт обѣщ вѣдѣ вѣда вѣдом вѣдыв свѣд вѣст вѣщан вѣщен вѣщал вѣщат вѣк вѣчн вѣра вѣри вѣрн
вѣро вѣру вѣры вѣрю вѣря вѣрен вѣрь вѣтер вѣтр вѣтв вѣтк вѣтст вѣтил вѣтит вѣтн вѣш вѣнц вѣнч вѣнок отвѣт отвѣч совѣт
совѣщ привѣт завѣт свѣт свѣч свѣщ свѣж цвѣт цвѣл звѣзд звѣр гнѣв гнѣзд грѣх грѣш грѣт дѣл дѣй дѣя дѣт дѣвиц дѣвоч
дѣвуш ^дѣд надѣ одѣв одѣт свидѣт желѣз зрѣл зрѣн колѣн крѣп клѣт ^лѣв налѣв влѣв слѣв ^лѣс ^лѣт лѣтн лѣтіе лѣтія лѣз
^лѣн лѣч лѣкар лѣп слѣд хлѣб плѣн мѣст мѣсяц мѣр мѣня мѣни мѣнен мѣнн мѣны мѣну мѣш мѣщ мѣча мѣчен мѣтн мѣти мѣтк ^мѣх
смѣх смѣя смѣл смѣт смѣн имѣ умѣ мнѣн нѣмц нѣмец ^нѣж снѣг снѣж ^нѣкот ^нѣскол ^нѣкогд ^нѣчт ^нѣкто пѣсн пѣсен ^пѣв
^пѣх ^пѣш ^пѣт спѣх спѣш спѣв спѣл спѣт ^рѣк ^рѣч рѣдк рѣж ^рѣз трѣз брѣт рѣш стрѣл стрѣч стрѣт орѣх сѣвер ^сѣд сосѣд
бесѣд засѣд ^сѣн ^сѣт посѣт посѣщ сѣч ^сѣя стѣн тѣсн ^тѣл ^тѣн утѣш ^цѣл ^цѣн оцѣн цѣп человѣ ^ѣд ѣзд ѣзж ѣха ъѣ пріѣ
уѣд поѣд здѣш апрѣл недѣл болѣз индѣй ^внѣш нынѣ ^всѣ ^тѣх ^тѣм$ ^тѣми ^чѣм ^кѣм
"""
_YAT_WORDS_TEXT = """
гдѣ нигдѣ вездѣ здѣсь нѣт мнѣ тебѣ себѣ двѣ обѣ кромѣ послѣ возлѣ подлѣ развѣ внѣ вполнѣ вдвойнѣ зачѣм затѣм совсѣм
вѣдь вѣра вѣрѣ вѣс мѣна пѣл пѣли сѣл сѣли сѣсть дѣва
"""
# Modern spellings that hold one of those roots by chance.
_NO_YAT = re.compile(
    "^меня$|амери|имен[иеано]|^имен$|мер[тлзшц]|умер$|умереть|номер|камер|коммер|верну|верок|сверя|^лет[еиаяу][лтюн]"
    "|телеф|телег|телев|цент|ценз|лест[ьи]$|реком|рекл|реко[рн]|рез[уеию][лрдм]|режим|дел[еь][гф]|модел|дета|детек"
    "|^всег|^всемир|^всему|^всей|^всел|сена[тк]|^лен[тио]|^един|^едв|умен[ьт]|^пет[ре]|^пес[оч]|лез[аы]$|[а-я]век[ст]"
    "|^беде?р|седьм|стенд|[^о]вести$"
)
_YAT_ROOTS = _YAT_ROOTS_TEXT.split()
_YAT_WORDS = {word.replace("ѣ", "е"): word for word in _YAT_WORDS_TEXT.split()}
_PLAIN_ROOTS = {root.strip("^$").replace("ѣ", "е").replace("і", "и"): root.strip("^$") for root in _YAT_ROOTS}
_YAT_PATTERN = re.compile(
    "|".join(sorted((root.replace("ѣ", "е").replace("і", "и") for root in _YAT_ROOTS), key=lambda r: (-len(r), r)))
)
_VERB_IN_YAT = re.compile("(.{2,})е(ть|л|ла|ло|ли|в|вш.+|ет|ют|ем|ю|ние|ния|нию|нии|нием)(ся|сь)?")
_PRONOUN_IN_OGO = re.compile(".?.?.?ого|.*(этого|кого|одного|самого|много)")
_FITA = re.compile(
    "^ф(?=едор|ед[еиюя]$|ом[аеуы]$|еодо)|(?<=^а)ф(?=ин|анас)|(?<=^ка)ф(?=едр)|(?<=^ари)ф|(?<=^ор)ф(?=огр)"
)

_KAZAKH_LATIN = str.maketrans(
    dict(zip("аәбвгғдеёжзийкқлмнңоөпрстуұүфхһшыіэ", "aäbvgğdeejziikqlmnñoöprstuūüfhhşyıe", strict=True))
    | {"ц": "s", "ч": "ş", "щ": "ş", "ъ": "", "ь": "", "ю": "iu", "я": "ia"}
)
_SHARP_S = re.compile(
    "(?:(?<=stra)|(?<=gr[oöuü])|(?<=^f[uü])|(?<=mä)|(?<=spa)|(?<=sü)|(?<=st[oö])|(?<=blo)|(?<=[lgn]ie)|(?<=[whrbl]ei))ss"
    "|(?<=[aä]u)ss(?=e[rn])|(?<=ma)ss(?=nahm|stab|geb|$)"
)


def in_old_russian(counts: Mapping[str, float]) -> Counter[str]:
    """Spell modern Russian as before 1918. A word whose old form depends on its grammar shares its count."""
    modern = {word.replace("ё", "е") for word in counts}
    old: Counter[str] = Counter()
    for word, count in counts.items():
        forms = _old_endings(word.replace("ё", "е"), modern)
        for form in forms:
            old[_old_letters(form)] += count / len(forms)  # type: ignore[assignment]
    return old


def _old_endings(word: str, modern: Container[str]) -> list[str]:
    if word in _YAT_WORDS:
        return [_YAT_WORDS[word]]
    if word in (special := {"все": ["все", "всѣ"], "ее": ["ее", "ея"], "они": ["они", "онѣ"], "те": ["тѣ"]}):
        return special[word]
    if (verb := _VERB_IN_YAT.fullmatch(word)) and f"{verb[1]}еть" in modern and verb[1][-1] != "р":
        return [f"{verb[1]}ѣ{word[len(verb[1]) + 1 :]}"]
    body, reflexive = (word[:-2], "ся") if word.endswith("ся") else (word, "")
    stem = body[:-2]
    if body.endswith("ого") and not _PRONOUN_IN_OGO.fullmatch(body):
        return [body[:-3] + "аго"]
    if body[1:].endswith("его") and f"{body[:-3]}ий{reflexive}" in modern:
        return [body[:-3] + ("яго" if body[-4] == "н" else "аго") + reflexive]
    if body.endswith(("ые", "ие")) and f"{body[:-1]}х{reflexive}" in modern:
        return [word, f"{body[:-1]}я{reflexive}"]
    if word.endswith("ее") and f"{stem}ий" not in modern:
        return [f"{stem}ѣе"]
    # The dative and the prepositional of nouns.
    if re.search("[^аеиоуыэюяь]е$", word) and any(f"{word[:-1]}{end}" in modern for end in ("ом", "ой", "ах", "ях")):
        return [f"{word[:-1]}ѣ"]
    return [word.replace("ейш", "ѣйш")]


def _old_letters(word: str) -> str:
    if not _NO_YAT.search(word):
        word = _YAT_PATTERN.sub(lambda root: _PLAIN_ROOTS[root[0]], word)
    word = re.sub("^бес(?=[кпстфхцчш])", "без", re.sub("^(ра|и|во)сс", r"\1зс", _FITA.sub("ѳ", word)))
    word = re.sub("и(?=[аеиійоуыэюяѣ])", "і", word)
    return re.sub("(?<=[бвгджзклмнпрстфхцчшщѳ])$", "ъ", word)


def in_kazakh_latin(word: str) -> str:
    """The proposal of 2021."""
    return word.translate(_KAZAKH_LATIN)


def with_sharp_s(word: str) -> str:
    """Bring back the ß of common German stems, which case folding turned into ss."""
    return _SHARP_S.sub("ß", word)
