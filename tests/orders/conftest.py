import pytest

import rackwise


@pytest.fixture
def read(write):
    """Profiles a file with these lines."""
    return lambda *lines, **options: rackwise.profile(write("\n".join(lines)), **options)


@pytest.fixture
def refused(read):
    """Returns the message with which a file with these lines is refused."""

    def message(*lines, **options):
        with pytest.raises(rackwise.InputError) as caught:
            read(*lines, **options)
        return str(caught.value)

    return message
