"""The half of a graded problem's check that runs beside the student's code. It knows no topic."""

from robokit.tutor.common.plain_answers import plain_answer
from robokit.tutor.labs.probes import Caller, Probe, Report, is_untouched


class PartsProbe(Probe):
    def report(self, answer: object, caller: Caller = lambda call, *_: call()) -> Report:
        if is_untouched(answer):
            return {"blank": "Type each answer between its quotes, and run both cells again."}
        if not isinstance(answer, dict):
            example = f'{self.id} = {{"a": "2 c1, 2 s1", "b": "pi/2"}}'
            return {"problem": f"Give the answers by each part's letter, as in `{example}`."}
        return {"outputs": [{str(part)[:50]: plain_answer(x) for part, x in answer.items()}]}
