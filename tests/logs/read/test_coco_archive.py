"""`coco:NAME`, against a server of our own."""

import hashlib
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from coa_bench import analysis
from coa_bench.logs.read.coco_archive import located
from coa_bench.support.errors import InputError
from tests.analysis.samples import ending_at, write_coco

INDEX = "/coco_archive_definition.txt"
PATHS = ["2009/PSO_el-abd_noiseless.tgz", "2009/PSO_Bounds_el-abd_noiseless.tgz", "2012/PSO-BFGS_voglis.tgz"]


@pytest.fixture
def server(tmp_path, monkeypatch):
    write_coco(tmp_path / "logs", "PSO", ending_at(1.0, 2.0, length=1))
    content = Path(shutil.make_archive(tmp_path / "logs", "gztar", tmp_path / "logs")).read_bytes()
    entries = [(path, hashlib.sha256(content).hexdigest(), 1) for path in (*PATHS, "../outside_me.tgz")]

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            served.asked.append(self.path)
            self.send_response(200 if self.path in served.files else 404)
            self.end_headers()
            self.wfile.write(served.files.get(self.path, b""))

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.asked = []
        served.files = {INDEX: repr(entries).encode()} | {f"/{path}": content for path in PATHS}
        monkeypatch.setenv("COA_BENCH_COCO_URL", f"http://127.0.0.1:{served.server_port}")
        monkeypatch.setenv("COA_BENCH_CACHE", str(tmp_path / "cache"))
        monkeypatch.delenv("COA_BENCH_OFFLINE")
        monkeypatch.delenv("COA_BENCH_DATA", raising=False)
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.shutdown()


def test_a_data_set_is_downloaded_once_and_again_if_damaged(server, capsys):
    for name in ("coco:PSO", "coco:pso", Path(f"coco:{PATHS[0]}")):
        assert analysis.run_errors(analysis.load(name))["error"].tolist() == [1, 2]
    assert server.asked == [INDEX, f"/{PATHS[0]}"]
    assert capsys.readouterr().err == f"Downloading {PATHS[0]}\n"
    located(Path("coco:PSO")).write_bytes(b"damaged")
    assert located(Path("coco:PSO")).read_bytes() == server.files[f"/{PATHS[0]}"]


def test_a_name_must_fit_one_data_set(server):
    with pytest.raises(InputError, match=f"matches 2 data sets: {PATHS[0]} and {PATHS[1]}"):
        analysis.load("coco:el-abd")
    with pytest.raises(InputError, match="'PSO-BFGS'"):
        analysis.load("coco:PSO-BGFS")
    with pytest.raises(InputError, match="has no data set 'outside'"):
        analysis.load("coco:outside")


def test_a_wrong_download_is_not_kept(server, tmp_path):
    server.files[f"/{PATHS[0]}"] += b"more"
    with pytest.raises(InputError, match=rf"http://127.0.0.1:\d+/{PATHS[0]} .*wrong checksum"):
        analysis.load("coco:PSO")
    assert not list((tmp_path / "cache").rglob("*.tgz*"))


def test_an_index_that_is_no_literal_is_refused(server):
    server.files[INDEX] = b"list(" + server.files[INDEX] + b")"
    with pytest.raises(InputError, match="no index"):
        analysis.load("coco:PSO")


def test_offline_the_address_is_given_and_files_at_hand_serve(server, tmp_path, monkeypatch):
    monkeypatch.setenv("COA_BENCH_OFFLINE", "1")
    with pytest.raises(InputError, match=rf"http://127.0.0.1:\d+{INDEX}"):
        analysis.load("coco:PSO")
    monkeypatch.setenv("COA_BENCH_DATA", str(tmp_path))
    (archive := tmp_path / Path(PATHS[0]).name).write_bytes(server.files[f"/{PATHS[0]}"])
    assert located(Path("coco:PSO")) == archive
    (tmp_path / INDEX[1:]).write_bytes(server.files[INDEX])
    assert located(Path("coco:PSO")) == archive
    archive.write_bytes(b"damaged")
    with pytest.raises(InputError, match=rf"http://127.0.0.1:\d+/{PATHS[0]}"):
        analysis.load("coco:PSO")
    assert server.asked == []


def test_names_in_the_published_index(server, shared):
    server.files[INDEX] = (shared / "coco/bbob_coco_archive_definition.txt").read_bytes()
    with pytest.raises(InputError, match=r"/2009/BIPOP-CMA-ES_hansen_noiseless\.tgz could not"):
        analysis.load("coco:BIPOP-CMA-ES")
