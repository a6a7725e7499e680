import hashlib
import pickle
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from coa_bench.support.download import DownloadFailed, download

BODY = bytes(range(256)) * 1000
SHA256 = hashlib.sha256(BODY).hexdigest()


@pytest.fixture
def address(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            if self.path != "/unsized":
                self.send_header("Content-Length", str(len(BODY)))
            self.end_headers()
            self.wfile.write(BODY)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("COA_BENCH_OFFLINE")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(("path", "total"), [("sized", len(BODY)), ("unsized", None)])
def test_reports_progress_and_fetches_again_only_without_a_checksum(address, tmp_path, path, total):
    target = tmp_path / "new" / "file"
    for sha256, fetches in [(SHA256, True), (SHA256.upper(), False), (None, True)]:
        seen = []
        download(f"{address}/{path}", target, sha256, len(BODY), lambda *step, seen=seen: seen.append(step))
        assert target.read_bytes() == BODY
        assert seen[-1:] == [(len(BODY), total)] * fetches and (len(seen) > 1) == fetches


def test_a_failure_keeps_the_old_file_and_says_what_to_do(address, tmp_path):
    (target := tmp_path / "file").write_text("old")
    for source, sha256, most_bytes, cause in [
        (address, "0" * 64, len(BODY), "wrong checksum"),
        (f"{address}/unsized", SHA256, len(BODY) - 1, "more than 255,999 bytes"),
        (target.as_uri(), None, len(BODY), "no web address"),
    ]:
        with pytest.raises(DownloadFailed, match=cause) as error:
            download(source, target, sha256, most_bytes)
        message = str(pickle.loads(pickle.dumps(error.value)))
        assert source in message and str(target) in message
        assert list(tmp_path.iterdir()) == [target] and target.read_text() == "old"
