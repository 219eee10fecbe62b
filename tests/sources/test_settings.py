import pytest

from tests.sources.samples import linked, qmod
from workbench.errors import Refusal
from workbench.sources.addresses import Site
from workbench.sources.fetching import Fetcher
from workbench.sources.settings import read_settings


def test_there_is_no_default_repository_and_no_default_token():
    settings = read_settings({})
    assert (settings.maven, settings.nuget, settings.tokens) == ((), (), {})


def test_the_github_token_belongs_to_the_configured_address():
    settings = read_settings({"github": "https://Git.example/api/v3/", "github_token": " t\n"})
    assert settings.github == "https://Git.example/api/v3"
    assert settings.tokens == {Site("https", "git.example", 443): "Bearer t"}


@pytest.mark.parametrize(
    ("services", "words"),
    [
        ({"githb": "https://git.example"}, 'did you mean "github"'),
        ({"zzz": 1}, "the keys are github"),
        ({"github": 3}, "needs a web address"),
        ({"github": "secret"}, "start the address with https://"),
        ({"maven": ["ftp://maven.example"]}, "only http and https"),
        ({"nuget": "https://me:secret@feed.example"}, "user name or password"),
        ({"tokens": "secret"}, "has to be a table"),
        ({"tokens": {"secret": "https://a.example"}}, "start the address"),
        ({"tokens": {"http://a.example": "secret"}}, "unencrypted"),
        ({"github_token": "secret\nX-Other: 1"}, "one line"),
        ({"github_token": True}, "one line"),
        ({"timeout": float("nan")}, "from 0.1 to 3600"),
        ({"retries": True}, "from 0 to 10"),
        ({"parallel": 0}, "from 1 to 32"),
        ("text", "has to be a table"),
    ],
)
def test_a_wrong_setting_is_named_without_showing_a_secret(services, words):
    with pytest.raises(Refusal) as refused:
        read_settings(services)
    assert words in refused.value.message and "secret" not in refused.value.message
    assert refused.value.file.endswith("config.toml")


def test_wrong_settings_stop_downloads_but_not_the_cache(server, fetcher):
    here, missing = (linked(server.put(f"/{id}", qmod(id)), id) for id in "ab")
    fetcher().packages([here])
    broken = Fetcher({"githb": server.address}, online=True)
    assert broken.packages([here])[1] == []
    fetched, [found] = broken.packages([here, missing])
    assert (len(fetched), found.code) == (1, "bad-services")
    assert broken.addresses([missing], []) == []
    assert server.paths == ["/a"]
