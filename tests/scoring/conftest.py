import json

import pytest

from asrfuse.cli import main


@pytest.fixture
def score(tmp_path, monkeypatch, capsys):
    """Write the files, of which the first is the reference, and return the JSON of `asrfuse score`."""
    monkeypatch.chdir(tmp_path)

    def score(files, *options):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(content, encoding="utf-8")
        status = main(["score", "--json", "--reference", *files, *map(str, options)])
        out, err = capsys.readouterr()
        if status:
            raise ValueError(err)
        return json.loads(out)

    return score
