"""erpmeter_run, against the command line and closed forms."""

from pathlib import Path

from octave import octave
from support import MEAN, levels, needs_bindings, run, waveforms_of, write_erp, write_study

pytestmark = needs_bindings
P3 = "'measure', 'mean', 'window', [100 200]"


def printed(script):
    result = octave(script)
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


def test_a_table_is_a_struct_and_the_same_file():
    study = write_study([[1, 4], [2, 7], [3, 7]])
    expected = run("jackknife", study, MEAN, "--contrast 2-1 --format csv").stdout
    script = f"""
        [t, report] = erpmeter_run('jackknife', {{'s1.erp', 's2.erp', 's3.erp'}}, {P3}, ...
            'contrast', [2 1], 'channels', {{'E1'}}, 'anova', false, ...
            'output', 't.csv', 'save_run', 'r.toml');
        fprintf('%g %g %s\\n%s\\n', t.estimate, t.df, t.test{{1}}, report.sentences{{1}});
        scores = erpmeter_run('measure', '.', {P3}, 'bins', [2 1]);
        fprintf('%g ', scores.value);"""
    sentence = (
        "B2 - B1 at E1: 4.00 µV, 95% CI [1.52, 6.48], SE 0.58, t(2) = 6.93, p = .020, dz = 4.00"
    )
    assert printed(script) == ["4 2 paired-t", sentence, "4 1 7 2 7 3 "]
    assert Path("t.csv").read_text() == expected
    Path("t.csv").unlink()
    assert printed("erpmeter_run('run', 'r.toml')") == []
    assert Path("t.csv").read_text() == expected


def test_erpsets_in_memory_and_commands_without_inputs():
    write_study([1, 5])
    script = """a = load('s1.erp', '-mat'); b = load('s2.erp', '-mat');
        erpmeter_run('grand-average', [a.ERP, b.ERP], 'sem', true, 'output', 'g.erp');
        erpmeter_run('simulate', 'files', 1, 'output', 'study');
        erpmeter_run('history', 'g.erp')"""
    assert printed(script)[0].endswith("erpmeter grand-average --sem -o g.erp")
    assert waveforms_of("g.erp")[0, 0, -1] == 3
    run("simulate --files 1 -o typed")
    assert Path("study/S1.erp").read_bytes() == Path("typed/S1.erp").read_bytes()


def test_messages_name_options_as_matlab_does():
    write_erp("a.erp", levels([1]), bins=["x"])
    write_erp("b.erp", levels([3]))
    assert (
        "pass 'ignore_labels', true" in octave("erpmeter_run('pack', '.', 'output', 'p.h5')").stderr
    )
    assert 'did you mean "float32"' in octave("erpmeter_run('pack', '.', 'float', 1)").stderr
    assert "lacks its value" in octave("erpmeter_run('pack', '.', 'float32')").stderr
    assert "path of a table" in octave("erpmeter_run('permute', '.', 'groups', [1 2])").stderr
    assert "the inputs must be" in octave("erpmeter_run('info', dir())").stderr


def test_factors_points_and_clusters():
    write_study([[1, 4], [2, 7], [3, 7]])
    script = f"""
        t = erpmeter_run('jackknife', '.', {P3}, 'factor_bins', 'kind=1,2', 'quiet', true);
        fprintf('%s %.2f\\n', t.effect{{1}}, t.F);
        [points, report] = erpmeter_run('pointwise', '.', 'contrast', [2 1], ...
            'window', [100 200], 'correction', 'cluster');
        fprintf('%d %.2f %.2f %g\\n', numel(points.p), points.statistic(1), ...
            report.clusters.mass, report.clusters.p);"""
    t = 48**0.5
    assert printed(script) == ["kind 48.00", f"11 {t:.2f} {11 * t:.2f} 0.25"]
