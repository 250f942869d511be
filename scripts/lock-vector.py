#!/usr/bin/env python3
"""Print tests/fixtures/locks/version-1.json: a lock sealed without Rea Studio's code.

It follows docs/formats.md, and needs the `cryptography` package.
"""
import base64
import hashlib
import json
import unicodedata

from cryptography.hazmat.primitives.ciphers.aead import AESGCM

ROUNDS = 100_000
SALT = bytes(range(16))
KEY = bytes(range(100, 132))
ANSWERS = ["lane", "Straßé"]


def text(data: bytes) -> str:
    return base64.b64encode(data).decode()


def encrypt(key: bytes, number: int, plain: bytes) -> str:
    iv = bytes([number]) * 12
    return text(iv + AESGCM(key).encrypt(iv, plain, None))


def derive(answer: str) -> bytes:
    folded = unicodedata.normalize("NFC", unicodedata.normalize("NFC", answer.strip()).casefold())
    return hashlib.pbkdf2_hmac("sha256", folded.encode(), SALT, ROUNDS)


envelope = {
    "format_version": 1,
    "rounds": ROUNDS,
    "salt": text(SALT),
    "keys": [encrypt(derive(answer), number, KEY) for number, answer in enumerate(ANSWERS, 1)],
    "content": encrypt(KEY, 0, json.dumps({"text": "The gate swings.", "files": {}}).encode()),
}
print(json.dumps(envelope, indent=2))
