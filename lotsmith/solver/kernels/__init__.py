"""Compiled functions over plain arrays.

A kernel that takes `halt` returns early, with meaningless output, once that flag is set. Its caller must therefore
call `Control.check` before it uses the output.
"""
