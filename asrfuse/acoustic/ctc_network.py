"""A Hugging Face CTC model: sound in, each frame's label probabilities out."""

import numpy as np
from numpy.typing import NDArray

from ..audio.decoding import Sound
from .pretrained import load_pretrained

DEFAULT_CTC_MODEL = "facebook/wav2vec2-base-960h"
_SHORTEST_SECONDS = 0.1


class CtcNetwork:
    def __init__(self, name: str = DEFAULT_CTC_MODEL) -> None:
        processor, self._network = load_pretrained("A CTC model", "AutoModelForCTC", name)
        self._extractor = processor.feature_extractor
        self._tokenizer = processor.tokenizer
        self.blank: int = self._network.config.pad_token_id
        self._special = {self.blank, *self._tokenizer.all_special_ids}
        delimiter = getattr(self._tokenizer, "word_delimiter_token", None)
        self._special.discard(self._tokenizer.get_vocab().get(delimiter))
        self.pieces = [""] * self._network.config.vocab_size
        """What each label writes: letters, a space between words, or nothing."""
        for piece, label in self._tokenizer.get_vocab().items():
            if label not in self._special and label < len(self.pieces):
                self.pieces[label] = " " if piece == delimiter else piece.replace("\u2581", " ")
        letters = "".join(self.pieces)
        self._upper_case = sum(map(str.isupper, letters)) > sum(map(str.islower, letters))

    def emissions(self, sound: Sound) -> NDArray[np.float32]:
        """Run the network once. Returns log probabilities, frames by labels."""
        import torch

        rate = self._extractor.sampling_rate
        samples = sound.at_rate(rate).samples
        samples = np.pad(samples, (0, max(0, int(_SHORTEST_SECONDS * rate) - len(samples))))
        inputs = self._extractor(samples, sampling_rate=rate, return_tensors="pt").to(self._network.dtype)
        with torch.inference_mode():
            return self._network(**inputs).logits[0].float().log_softmax(-1).numpy()

    def labels(self, text: str) -> list[int]:
        """Spell a text in the model's labels, leaving out the characters that it lacks."""
        cased = text.upper() if self._upper_case else text.lower()
        labels = self._tokenizer(cased, add_special_tokens=False).input_ids
        return [label for label in labels if label not in self._special]
