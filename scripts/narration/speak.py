#!/usr/bin/env python3
"""Speaks the English captions into assets/narration. Run it through scripts/narrate."""

import json
import subprocess
import tomllib
from pathlib import Path

from huggingface_hub import hf_hub_download  # type: ignore[import-not-found]
from piper import PiperVoice, SynthesisConfig  # type: ignore[import-not-found]

PROJECT = Path(__file__).resolve().parents[2]
FOLDER = PROJECT / "assets" / "narration"
# The words of each recording, by caption key. The program plays one only for a caption that has those words.
WORDS = FOLDER / "words.json"
VOICE = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
SPOKEN_HINTS = ("hint.lean", "hint.stick", "hint.desk", "hint.tilt", "hint.switch")
SPOKEN_KEYS = ("tour.", "class.", "answer.", "wormhole.", "star.", "calm.", "menu.", "seen.", *SPOKEN_HINTS)
# Vorbis's quality. The lines that few visitors hear are kept smaller.
QUALITY, LOWER_QUALITY, LOWER_KEYS = "5", "0", ("menu.", "seen.")
# What the voice would otherwise misread. At a colon it adds a syllable.
YEARS = {"2019": "twenty nineteen", "2022": "twenty twenty-two"}
SPELLED_OUT = {"A*": "A-star", "M87*": "M eighty-seven star", **YEARS, ":": "."}
SENTENCE_PAUSE_SECONDS = 0.25
# Above 1 is slower. Many visitors do not have English as their first language.
PACE = 1.05
# How much the voice varies its sound and its rhythm. Less than it does by default is clearer, and a little flatter.
VARIATION = 0.45
# Cuts the silence before the first word, and gives every line the same loudness.
FILTERS = "silenceremove=start_periods=1:start_threshold=-50dB:start_silence=0.02,loudnorm=I=-19:TP=-3"


def captions() -> dict[str, str]:
    tables = tomllib.loads((PROJECT / "config" / "captions" / "en.toml").read_text(encoding="utf-8"))
    del tables["version"]
    texts = {f"{name}.{key}": words for name, table in tables.items() for key, words in table.items()}
    return {key: " ".join(words.split()) for key, words in texts.items() if key.startswith(SPOKEN_KEYS)}


def record(voice: PiperVoice, words: str, path: Path) -> None:
    for written, spoken in SPELLED_OUT.items():
        words = words.replace(written, spoken)
    rate = voice.config.sample_rate
    manner = SynthesisConfig(length_scale=PACE, noise_scale=VARIATION, noise_w_scale=VARIATION)
    sentences = voice.synthesize(words, manner)
    pause = bytes(2 * round(SENTENCE_PAUSE_SECONDS * rate))
    samples = pause.join(sentence.audio_int16_bytes for sentence in sentences)
    source = ["-f", "s16le", "-ar", str(rate), "-ac", "1", "-i", "-"]
    quality = LOWER_QUALITY if path.name.startswith(LOWER_KEYS) else QUALITY
    result = ["-af", FILTERS, "-ar", str(rate), "-c:a", "libvorbis", "-q:a", quality]
    label = ["-metadata", "comment=Synthetic speech, by the Piper voice en_US-ljspeech-medium"]
    command = ["ffmpeg", "-loglevel", "error", "-y", *source, *result, *label, str(path)]
    subprocess.run(command, input=samples, check=True)


def main() -> None:
    wanted = captions()
    recorded: dict[str, str] = json.loads(WORDS.read_text(encoding="utf-8")) if WORDS.exists() else {}
    model, config = (hf_hub_download("rhasspy/piper-voices", VOICE + ending) for ending in ("", ".json"))
    voice = PiperVoice.load(model, config)
    for key, words in wanted.items():
        path = FOLDER / f"{key}.ogg"
        if recorded.get(key) != words or not path.exists():
            record(voice, words, path)
            print(path.name, flush=True)
    for path in FOLDER.glob("*.ogg"):
        if path.stem not in wanted:
            path.unlink()
    WORDS.write_text(json.dumps(wanted, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
