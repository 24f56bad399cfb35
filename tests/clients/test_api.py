"""LibreTranslate's clients, and each way of calling the API, against a server on loopback."""

import os
import re
import subprocess
import unittest
from typing import Any

import requests
from deep_translator import LibreTranslator
from libretranslatepy import LibreTranslateAPI

BINARY = os.environ.get("SHAKEBAKE", "target/debug/shakebake")
FRIEND = "http://localhost:1"
FIELDS = {"q": "The dog sings.", "source": "en", "target": "es"}


class Api(unittest.TestCase):
    url: str

    @classmethod
    def setUpClass(cls) -> None:
        command = [BINARY, "serve", "--port", "0", "--allow-origin", FRIEND]
        server = cls.enterClassContext(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        cls.addClassCleanup(server.terminate)
        assert server.stderr
        cls.url = re.findall(r"http://\S+/", server.stderr.readline())[0]

    def post(self, path: str = "translate", **arguments: Any) -> requests.Response:
        return requests.post(self.url + path, timeout=120, **arguments)

    def test_libretranslatepy(self) -> None:
        client = LibreTranslateAPI(self.url, api_key="ignored")
        self.assertEqual(client.translate("The dog sings.", "en", "es"), "El perro canta.")
        self.assertEqual(client.detect("Der Hund ist klein.")[0]["language"], "de")
        self.assertIn({"code": "es", "name": "Spanish", "targets": ["de", "en"]}, client.languages())

    def test_deep_translator(self) -> None:
        client = LibreTranslator(source="auto", target="en", api_key="ignored", custom_url=self.url)
        self.assertEqual(client.translate("La casa es roja."), "The house is red.")

    def test_fields_arrive_in_any_form(self) -> None:
        multipart = {name: (None, value) for name, value in FIELDS.items()}
        for way, fields in [("json", FIELDS), ("data", FIELDS), ("params", FIELDS), ("files", multipart)]:
            self.assertEqual(self.post("translate", **{way: fields}).json(), {"translatedText": "El perro canta."})

    def test_a_batch_gives_arrays(self) -> None:
        fields = {"q": ["Vi su casa.", "The dog sings."], "source": "auto", "target": "en", "alternatives": 2}
        answer = self.post(json=fields).json()
        self.assertEqual(answer["translatedText"][1], "The dog sings.")
        self.assertEqual([found["language"] for found in answer["detectedLanguage"]], ["es", "en"])
        self.assertEqual([len(others) for others in answer["alternatives"]], [2, 0])

    def test_html(self) -> None:
        answer = self.post(json=FIELDS | {"q": "<p>the <b>black</b> cat</p>", "format": "html", "source": "auto"})
        self.assertEqual(answer.json()["translatedText"], "<p>el gato <b>negro</b></p>")

    def test_errors_are_json(self) -> None:
        for status, answer in [
            (400, self.post(json={"q": "a", "source": "en"})),
            (400, self.post(json=FIELDS | {"target": "xx"})),
            (400, self.post(data="{")),
            (404, self.post("Cargo.toml")),
            (413, self.post(json=FIELDS | {"q": "a" * 1_100_000})),
            (413, self.post("workbench/trial", json={"direction": "en-es", "trial": "a" * 20_000})),
        ]:
            self.assertEqual((answer.status_code, list(answer.json())), (status, ["error"]))

    def test_foreign_hosts_and_origins_are_refused(self) -> None:
        for headers in [{"Host": "example.invalid"}, {"Origin": "http://example.invalid"}, {"Origin": "null"}]:
            self.assertEqual(self.post(json=FIELDS, headers=headers).status_code, 403)
        allowed = self.post(json=FIELDS, headers={"Origin": FRIEND})
        self.assertEqual(allowed.headers["Access-Control-Allow-Origin"], FRIEND)
        self.assertEqual(requests.get(self.url + "health", timeout=120).json(), {"status": "ok"})
