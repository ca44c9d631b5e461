import copy
import gc
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import morphlm
from support import LABELS, ROOT, ends_soon, heard, node_of, sentences

TEXTS = sentences(40, 3)
ARRAYS = [heard(text) for text in TEXTS]
# At the widest beam, this keeps Node busy for minutes.
NOISE = numpy.random.default_rng(1).normal(size=(20_000, len(LABELS)))


def test_threads_get_their_own_answers_while_node_is_killed(folder):
    decoder, failures = morphlm.load_decoder(folder, LABELS), []

    def decode(at):
        if at % 150 == 75:
            node_of(decoder).kill()
        try:
            assert decoder.decode(ARRAYS[at % 40]).text == TEXTS[at % 40]
        except morphlm.MorphlmError as error:
            failures.append(error.code)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(decode, range(600)))
    assert set(failures) <= {"node-stopped"}
    assert len(failures) <= 8


def test_a_call_raises_if_node_dies_and_the_next_starts_it(folder):
    decoder = morphlm.load_decoder(folder, LABELS)
    stream = decoder.stream()
    stream.push(heard("talo"))
    threading.Timer(0.3, node_of(decoder).kill).start()
    with pytest.raises(RuntimeError, match="Node stopped"):
        decoder.decode(NOISE, beam=4096)
    assert decoder.decode(heard("talo")).text == "talo"
    with pytest.raises(morphlm.MorphlmError, match="stream was lost"):
        stream.push(heard("ssa"))


def test_a_model_that_changed_before_a_restart_gets_a_warning(word_model, tmp_path):
    shutil.copy(word_model, tmp_path / "lm.arpa")
    model = morphlm.load_model(tmp_path / "lm.arpa")
    model.close()
    os.utime(tmp_path / "lm.arpa", (0, 0))
    with pytest.warns(morphlm.MorphlmWarning, match="has changed"):
        model.score("talo")


def test_ctrl_c_stops_a_call_and_the_decoder_goes_on(folder):
    decoder = morphlm.load_decoder(folder, LABELS)
    busy = node_of(decoder).pid
    # A shell starts a job in the background with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        decoder.decode(NOISE, beam=4096)
    assert ends_soon(busy)
    assert decoder.decode(heard("talo")).text == "talo"


def text_and_process(decoder, logits):
    return decoder.decode(logits).text, node_of(decoder).pid


@pytest.mark.parametrize("method", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_each_worker_of_a_pool_starts_one_node_of_its_own(decoder, method):
    decoder.decode(ARRAYS[0])
    with multiprocessing.get_context(method).Pool(2) as pool:
        answers = pool.starmap(text_and_process, [(decoder, logits) for logits in ARRAYS], chunksize=1)
    processes = {process for _, process in answers}
    assert [text for text, _ in answers] == TEXTS
    assert len(processes) <= 2
    assert node_of(decoder).pid not in processes
    assert all(map(ends_soon, processes))
    assert decoder.decode(ARRAYS[1]).text == TEXTS[1]


def test_a_pickle_outlives_its_decoder(folder):
    decoder = morphlm.load_decoder(folder, LABELS, lm_weight=0)
    pickled, process = pickle.dumps(decoder), node_of(decoder).pid
    assert copy.deepcopy(decoder).decode(heard("tal[ou]")).text == "talu"
    del decoder
    gc.collect()
    assert ends_soon(process)
    assert pickle.loads(pickled).decode(heard("tal[ou]")).text == "talu"


@pytest.mark.parametrize("then", ["time.sleep(60)", "decoder.decode(noise, beam=4096)"])
def test_no_node_is_left_if_python_is_killed(folder, then):
    script = f"""
import time, numpy, morphlm
decoder, noise = morphlm.load_decoder({str(folder)!r}, {LABELS}), numpy.random.rand(20000, {len(LABELS)})
print(decoder._remote._host.process._node.pid, flush=True)
{then}"""
    env = {**os.environ, "PYTHONPATH": str(ROOT / "python/src")}
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, env=env) as python:
        process = int(python.stdout.readline())
        time.sleep(0.3)
        python.kill()
    assert ends_soon(process)


def test_the_protocol_has_a_version_and_limits(folder, decoder, monkeypatch):
    monkeypatch.setitem(morphlm._protocol.PROTOCOL, "mostArrayBytes", 100)
    with pytest.raises(morphlm.MorphlmError, match="in parts"):
        decoder.decode(heard("talo"))
    with pytest.raises(morphlm.MorphlmError, match="differ in version"):
        morphlm.load_model(folder)
