import pytest

from asrfuse.formats import read_utterances


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def texts():
    """Read files into {id: {system: best text}}."""

    def texts(*paths, **options):
        return {
            utterance.utterance_id: {
                h.system: h.alternatives[0].text if h.alternatives else "" for h in utterance.hypotheses
            }
            for utterance in read_utterances(paths, **options)
        }

    return texts
