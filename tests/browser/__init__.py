"""A package, so that its fixtures end with it.

Playwright keeps an event loop running on this thread, beside which no other test could run one.
"""
