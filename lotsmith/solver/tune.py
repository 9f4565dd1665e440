import os, types
P = types.SimpleNamespace(reg=1., mu=1., grow=1.1, fails=10., shrink=.66, weight=.1, step=.1, it=120, rit=150, w0=16, w1=8, sb=6, sbit=60, loss=.07, over=.3, rounds=4, short=1500, batch=8, debug=0, room=1000000, sbstep=.1, pca=0, multi=0., inner=3, rest=2000., box=8., sbfails=10., sbweight=.1, minfrac=.02, sb2=3, sbit2=0, eps=.05, warm=1, stall=.003, rloss=.03, reach=.35, growth=6., extra=.15)
for kv in os.environ.get("P", "").split():
    k, v = kv.split("="); setattr(P, k, type(getattr(P, k))(v))
