from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from jazu.migrations import VERSION_TABLE
from jazu.store.tables import metadata


def test_the_migrations_match_the_models(campaign):
    with campaign.read() as connection:
        options = {"version_table": VERSION_TABLE, "compare_server_default": True}
        assert compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []
