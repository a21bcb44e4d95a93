def render_report(results, gradients, summary):
    return ""
