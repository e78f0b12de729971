import os
import signal

# A test that patches or damages something must see the work done, and its children too.
os.environ["ADCSMITH_RESULTS"] = "off"

# A run in the background ignores these, and so would each command that a test interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
