import hashlib
import shutil
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from coa_bench.problems import get_problem, get_suite, suite_class
from coa_bench.problems.cec import data
from coa_bench.problems.cec.cec2015 import Cec2015
from coa_bench.support.errors import InputError


def data_files():
    return data.data_files(Cec2015.source)


@pytest.fixture(autouse=True)
def cached(tmp_path, monkeypatch):
    monkeypatch.delenv("COA_BENCH_DATA", raising=False)
    monkeypatch.setenv("COA_BENCH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "data" / "cec15-c-code.zip"


@pytest.fixture
def archive(shared):
    return shared / "cec" / "cec2015_input_data.zip"


def expect(suite, body, monkeypatch):
    """The shared archives hold the organisers' tables without their programs, so their checksums differ."""
    source = replace(suite.source, archive_sha256=hashlib.sha256(body).hexdigest())
    monkeypatch.setattr(suite, "source", source)


@pytest.fixture
def server(archive, monkeypatch):
    monkeypatch.delenv("COA_BENCH_OFFLINE")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            self.send_response(server.status)
            self.send_header("Content-Length", str(server.length or len(server.body)))
            self.end_headers()
            self.wfile.write(server.body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.body = [], 200, archive.read_bytes()
        server.length = None
        monkeypatch.setattr(data, "ORGANISERS", f"http://127.0.0.1:{server.server_port}")
        expect(Cec2015, server.body, monkeypatch)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_downloads_once(server, cached):
    get_suite("cec2015").prepare()
    data._locate.cache_clear()  # as in a new process
    get_suite("cec2015_legacy").prepare()
    assert len(server.requests) == 1
    assert list(cached.parent.iterdir()) == [cached] and cached.read_bytes() == server.body


def test_a_damaged_cache_is_replaced(server, cached):
    cached.parent.mkdir(parents=True)
    cached.write_bytes(server.body[:1000])
    assert data_files().path == cached and cached.read_bytes() == server.body


@pytest.mark.parametrize(
    ("status", "length", "cause"),
    [
        (200, None, "wrong checksum"),
        (404, None, "Not Found"),
        (200, 2000, "broke off after 1,000 of 2,000 bytes"),
        (200, 10**9, "more than 8,000,000 bytes"),
    ],
)
def test_a_bad_download_is_not_kept(server, cached, status, length, cause):
    server.status, server.length, server.body = status, length, server.body[:1000]
    with pytest.raises(InputError, match=cause):
        data_files()
    assert not list(cached.parent.iterdir())


def test_each_suite_downloads_its_own_archive(server, cached, shared, monkeypatch):
    for name in ("cec2014", "cec2017"):
        server.body = (shared / "cec" / f"{name}_input_data.zip").read_bytes()
        expect(suite_class(name), server.body, monkeypatch)
        get_suite(name).prepare()
    assert [path.split("/")[-1] for path in server.requests] == [
        "cec14-c-code.zip",
        "CEC17_fast_pow-C%2B%2B.zip",
    ]
    assert {path.name for path in cached.parent.iterdir()} == {"cec14-c-code.zip", "CEC17_fast_pow-C++.zip"}


def test_another_suites_tables_are_never_used(shared, monkeypatch):
    monkeypatch.setenv("COA_BENCH_DATA", str(shared / "cec" / "cec2014_input_data.zip"))
    with pytest.raises(InputError, match=r"CEC2017 tables .*cec2014_input_data\.zip .* of another suite"):
        get_problem("cec2017", 1, 10)


def test_no_network_says_what_to_get_and_where_to_put_it(cached, archive):
    with pytest.raises(InputError) as error:
        get_suite("cec2015").prepare()
    assert f"Get {Cec2015.source.address} and put it in {cached.parent}" in str(error.value)
    shutil.copy(archive, cached)
    assert data_files().path == cached


def test_a_misspelt_data_folder_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("COA_BENCH_DATA", str(tmp_path / "dtaa"))
    with pytest.raises(InputError, match="dtaa"):
        data_files()


def test_finds_a_zip_among_other_files(archive, tmp_path, monkeypatch):
    (tmp_path / "a.zip").write_text("no zip")
    (tmp_path / "cec2014" / "input_data").mkdir(parents=True)
    (tmp_path / "deep").mkdir()
    copy = tmp_path / "deep" / "Any Name.ZIP"
    shutil.copy(archive, copy)
    for setting in (tmp_path, copy):
        monkeypatch.setenv("COA_BENCH_DATA", str(setting))
        assert data_files().path == copy


def test_finds_an_unpacked_folder_and_refuses_other_numbers(archive, tmp_path, monkeypatch):
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(tmp_path)
    folder = (tmp_path / "cec15-c-code" / "input_data").rename(tmp_path / "cec15-c-code" / "any name")
    for setting in (tmp_path, folder):
        monkeypatch.setenv("COA_BENCH_DATA", str(setting))
        assert data_files().table("bias_9", 1)[0, :3].tolist() == [0, 200, 100]
    shutil.copy(folder / "M_2_D10.txt", folder / "M_1_D10.txt")
    monkeypatch.setenv("COA_BENCH_DATA", str(folder.parent))
    with pytest.raises(InputError, match="changed or of another suite"):
        data_files()


def test_offline_stops_the_download(server, monkeypatch):
    monkeypatch.setenv("COA_BENCH_OFFLINE", "1")
    with pytest.raises(InputError, match="COA_BENCH_OFFLINE"):
        data_files()
    assert server.requests == []
