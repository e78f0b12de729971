import os

# A test that patches or damages something must see the work done, and its children too.
os.environ["ADCSMITH_RESULTS"] = "off"
