"""The geometry of the charts; templates/parts/charts.html draws them.

Positions across are percentages and positions down are pixels, so a chart fills any width and its text keeps its size.
"""
