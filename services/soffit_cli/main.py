"""The `soffit` command: reads the arguments, runs one command, and turns every fault into a message."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from soffit import collector
from soffit.model.errors import InputError
from soffit_cli.arguments import parser
from soffit_cli.terminal import UNUSABLE, CommandError, say, say_notes
from soffit_jobs.errors import ServiceError

INTERRUPTED, PIPE_CLOSED = 130, 141


def run(arguments: Sequence[str] | None = None) -> int:
    args = parser().parse_args(arguments)
    # Results hold no cycles, and each full collection would walk through all of Numba: so would those at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        # Only the chosen command is imported: the service's libraries take longer to load than a member to check.
        module, _, function = args.run.partition(":")
        with collector.paused():
            command = getattr(import_module(f"soffit_cli.commands.{module}"), function)
            gc.freeze()
        return command(args) or 0
    except InputError as error:
        say("The input cannot be used.")
        say_notes(error.notes)
    except (CommandError, ServiceError) as error:
        say(str(error))
    except KeyboardInterrupt:
        say("Stopped.")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again when it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except OSError as error:
        name = error.filename2 or error.filename
        say(f"{name}: {error.strerror}." if name else f"{error.strerror or error}.")
    except Exception as error:
        if os.environ.get("SOFFIT_DEBUG"):
            raise
        say(f"Soffit met a fault of its own ({type(error).__name__}: {error}).")
        say("Please report it, with the output of the same command under SOFFIT_DEBUG=1.")
    return UNUSABLE
