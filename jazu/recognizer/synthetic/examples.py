"""The two example pages of the demo. Their Kazakh text is model-written."""

from jazu.recognizer.synthetic.pages import SyntheticPage, render_page

EXAMPLE_TEXTS = (
    "Бүгін таңертең ауылда қар жауды. Балалар мектепке ерте келді. Мұғалім жаңа кітап әкелді. "
    "Біз әдемі жазуды үйрендік. Сабақтан кейін достар өзен жағасына барды. Күн жылы болды.",
    "Менің әжем қалада тұрады. Оның үйінде үлкен бақша бар. Көктемде алма ағашы гүлдейді. "
    "Жазда бәріміз тауға шығамыз. Кешке атам қызық ертегі айтады. Аспанда жұлдыз көп.",
)


def example_pages() -> list[SyntheticPage]:
    return [render_page(text.split(), seed) for seed, text in enumerate(EXAMPLE_TEXTS)]
