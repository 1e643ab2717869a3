"""Judging the GPU shape without a GPU. docs/devices.md explains the figures."""
