"""A lending library with ten planted faults, each of another kind.

MENDED=1 mends them all. A response that shows a fault names it in the header
X-Fault, by which compare.ts tells what a reported failure is about. GET /tally
gives the number of requests so far.
"""

import os
from contextvars import ContextVar
from datetime import date, datetime, timezone
from itertools import count
from typing import Annotated, Literal
from uuid import uuid4

from fastapi import Depends, FastAPI, HTTPException, Path, Query, Response
from fastapi.responses import JSONResponse, PlainTextResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import UUID4, BaseModel, ConfigDict, Field

FAULTS = {
    "zero": "a page size of 0 divides by zero",
    "overflow": "an id past 64 bits overflows the store",
    "unicode": "a title outside Latin-1 cannot be put into a header",
    "empty-list": "a loan of no books has no first book",
    "null": "a null nickname is stripped",
    "long-text": "a long review does not fit its column",
    "off-by-one": "a rating one past the documented maximum is accepted",
    "wrong-shape": "a book without a year is sent with a null that the document forbids",
    "no-auth": "the list of members needs no token",
    "after-delete": "a deleted book can still be read",
}
TOKEN = "library-token"

planted = set() if os.environ.get("MENDED") else set(FAULTS)
tally = {"requests": 0, "faults": FAULTS}
shown: ContextVar[list[str]] = ContextVar("shown")


def shows(fault: str, is_triggered: object) -> bool:
    """Whether this request meets a fault that is planted."""
    if fault in planted and is_triggered:
        shown.get().append(fault)
        return True
    return False


class Problem(BaseModel):
    detail: str


class Strict(BaseModel):
    # pydantic would otherwise take "1" for 1, which the document does not allow.
    model_config = ConfigDict(strict=True)


class NewBook(Strict):
    title: str = Field(min_length=1, max_length=120)
    genre: Literal["novel", "poetry", "science"]
    pages: int = Field(ge=1, le=5000)
    year: int = Field(default=2000, ge=1450, le=2100)
    tags: list[str] = Field(default=[], max_length=5)


class Book(NewBook):
    id: int


class Page(BaseModel):
    items: list[Book]
    pages: int


class NewMember(Strict):
    name: str = Field(min_length=2, max_length=60)
    nickname: str | None = None


class Member(NewMember):
    id: UUID4 = Field(strict=False)
    joined: datetime


class MemberChange(Strict):
    nickname: str | None = None


class NewReview(Strict):
    rating: int = Field(ge=1, le=6 if "off-by-one" in planted else 5, json_schema_extra={"maximum": 5})
    text: str


class Review(BaseModel):
    id: int
    rating: int
    text: str


class NewLoan(Strict):
    member_id: UUID4 = Field(strict=False)
    titles: list[str] = Field(max_length=10)
    days: int = Field(default=14, gt=0, le=60)


class Loan(BaseModel):
    id: int
    member_id: UUID4
    label: str
    since: date


def problem(*statuses: int) -> dict:
    return {status: {"model": Problem} for status in statuses}


app = FastAPI(title="Library", responses=problem(400))
bearer = HTTPBearer(auto_error=False)
Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(bearer)]
BookId = Annotated[int, Path(ge=1)]

ids = count(1)
books: dict[int, dict] = {}
cached_books: dict[int, dict] = {}
reviews: dict[int, list[dict]] = {}
members: dict[UUID4, dict] = {}
loans: dict[int, dict] = {}


@app.middleware("http")
async def keep_account(request, answer):
    if request.url.path not in ("/openapi.json", "/tally"):
        tally["requests"] += 1
    shown.set([])
    try:
        response = await answer(request)
    except Exception:
        response = PlainTextResponse("Internal Server Error", 500)
    if shown.get():
        response.headers["X-Fault"] = shown.get()[0]
    return response


@app.get("/tally", include_in_schema=False)
def get_tally():
    return tally


def has_token(credentials: Credentials) -> bool:
    return credentials is not None and credentials.credentials == TOKEN


def require_token(credentials: Credentials) -> None:
    if not has_token(credentials):
        raise HTTPException(401, "a token is needed", {"WWW-Authenticate": "Bearer"})


def find(things: dict, key: object) -> dict:
    if key not in things:
        raise HTTPException(404, "there is no such thing")
    return things[key]


def storable(text: str) -> str:
    """JSON can spell half a surrogate pair, which UTF-8 cannot."""
    return text.encode("utf-8", "replace").decode()


guarded = [Depends(require_token)]


@app.get("/books")
def list_books(size: Annotated[int, Query(ge=0, le=100)] = 20, search: str = "") -> Page:
    found = [book for book in books.values() if search in book["title"]]
    if shows("zero", size == 0):
        raise ZeroDivisionError
    return {"items": found[:size], "pages": -(-len(found) // size) if size else 0}


@app.post("/books", status_code=201, dependencies=guarded, responses=problem(401))
def add_book(new: NewBook) -> Book:
    if shows("unicode", any(ord(letter) > 255 for letter in new.title)):
        new.title.encode("latin-1")
    book = {**new.model_dump(), "id": next(ids), "tags": [storable(tag) for tag in new.tags]}
    books[book["id"]] = cached_books[book["id"]] = book
    if shows("wrong-shape", "year" not in new.model_fields_set):
        return JSONResponse({**book, "year": None}, 201)
    return book


@app.get("/books/{book_id}", responses=problem(404))
def get_book(book_id: BookId) -> Book:
    if shows("overflow", book_id >= 2**63):
        book_id.to_bytes(8, signed=True)
    if shows("after-delete", book_id in cached_books and book_id not in books):
        return cached_books[book_id]
    return find(books, book_id)


@app.delete("/books/{book_id}", status_code=204, dependencies=guarded, responses=problem(401, 404))
def delete_book(book_id: BookId) -> Response:
    find(books, book_id)
    del books[book_id]
    return Response(status_code=204)


@app.post("/books/{book_id}/reviews", status_code=201, responses=problem(404))
def add_review(book_id: BookId, new: NewReview) -> Review:
    find(books, book_id)
    if shows("long-text", len(new.text) > 255):
        raise ValueError("value too long for type character varying(255)")
    shows("off-by-one", new.rating == 6)
    review = {"id": next(ids), "rating": new.rating, "text": storable(new.text)}
    reviews.setdefault(book_id, []).append(review)
    return review


@app.get("/books/{book_id}/reviews", responses=problem(404))
def list_reviews(book_id: BookId) -> list[Review]:
    find(books, book_id)
    return reviews.get(book_id, [])


@app.get("/members", responses=problem(401))
def list_members(credentials: Credentials) -> list[Member]:
    if not shows("no-auth", not has_token(credentials)):
        require_token(credentials)
    return list(members.values())[:20]


@app.post("/members", status_code=201, dependencies=guarded, responses=problem(401))
def add_member(new: NewMember) -> Member:
    nickname = new.nickname and storable(new.nickname)
    member = {"name": new.name, "nickname": nickname, "id": uuid4(), "joined": datetime.now(timezone.utc)}
    members[member["id"]] = member
    return member


@app.patch("/members/{member_id}", dependencies=guarded, responses=problem(401, 404))
def change_member(member_id: UUID4, change: MemberChange) -> Member:
    member = find(members, member_id)
    if "nickname" in change.model_fields_set:
        if shows("null", change.nickname is None):
            change.nickname.strip()
        member["nickname"] = change.nickname and storable(change.nickname.strip())
    return member


@app.post("/loans", status_code=201, dependencies=guarded, responses=problem(401, 404))
def lend(new: NewLoan) -> Loan:
    find(members, new.member_id)
    if shows("empty-list", not new.titles):
        raise IndexError("list index out of range")
    label = storable(new.titles[0]) if new.titles else "nothing"
    loan = {"id": next(ids), "member_id": new.member_id, "label": label, "since": date.today()}
    loans[loan["id"]] = loan
    return loan


@app.get("/loans/{loan_id}", dependencies=guarded, responses=problem(401, 404))
def get_loan(loan_id: int) -> Loan:
    return find(loans, loan_id)
