"""The Faust agents: thin, one job each.

records -> join -> vote -> linguistic -> acoustic -> publish -> fused, fused.interim
             `---> divert -> rekeyed, late, dead-letter
"""
