"""Judging the GPU shape without a GPU. docs/gpu-report.md explains the figures."""
