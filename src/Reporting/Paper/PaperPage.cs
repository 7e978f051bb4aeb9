using System.Text;
using Emulation.Core;

namespace Emulation.Reporting.Paper;

/// <summary>A <see cref="Reproduction"/> for people: the page, and the table for a terminal.</summary>
internal static class PaperPage
{
    private const string OwnNote = "† marks a target or a correction of ours, which the paper does not print.";

    private static readonly (Subject About, string Title, string Failures)[] Subjects =
    [
        (Subject.Paper, "The paper's claims", "The paper's errors"),
        (Subject.V2xemu, "Our corrections and additions", "Our own shortfalls"),
    ];

    public static string Html(Reproduction reproduction)
    {
        var page = new HtmlPage(
            "The paper, reproduced",
            $"Shao, Liew and Liang, “Sporadic Ultra-Time-Critical Crowd Messaging in V2X” · {reproduction.Effort.Pick("quick", "full")} run · seed {reproduction.Effort.Seed}");
        page.Paragraph($"Each row sets a value of the paper beside ours. Its simulations come without error bars, so its loss rates get a margin of {Stated.Tolerance * 100}%. {OwnNote}");
        Overview(page, reproduction);
        foreach (Section section in reproduction.Sections)
        {
            page.Heading(section.Title).Paragraph(section.Introduction);
            foreach (Figure[] pair in section.Figures.Chunk(2))
            {
                page.Figures(pair.Select(figure => figure.Drawn));
            }

            page.Table(["Quantity", "Paper", "Margin", "Ours", "95% interval", "From", "Verdict"], section.Claims.Select(claim => new Cell[]
            {
                claim.Text.Replace(" = ", "\u00A0=\u00A0", StringComparison.Ordinal), Unbroken(claim.PaperText), claim.Paper.Margin, Unbroken(claim.OursText), Unbroken(claim.IntervalText),
                Spelling.Kebab(claim.Method).Replace('-', ' '),
                new(claim.VerdictText, claim.Verdict switch { ClaimVerdict.Holds => Tone.Good, ClaimVerdict.Fails => Tone.Bad, _ => Tone.Open }),
            }));
        }

        (string File, string Content)[] files =
        [
            (PaperFolder.ComparisonFile, "Every row above"),
            .. reproduction.Figures.Select(figure => (figure.File, figure.Chart.Title)),
            (ReachSection.ScenarioFile, "The scenario behind the reach of the silence"),
        ];
        return page.Heading("Data").Table(["File", "Content"], files.Select(file => new Cell[] { new(file.File) { Link = file.File }, file.Content })).ToHtml();
    }

    public static string Text(Reproduction reproduction)
    {
        string[] header = ["Quantity", "Paper", "Ours", "95% interval", "Verdict"];
        string[] Cells(Claim claim) => [claim.Text, claim.PaperText, claim.OursText, claim.IntervalText, claim.VerdictText];
        int[] widths = [.. header.Select((title, i) => reproduction.Claims.Select(claim => Cells(claim)[i]).Append(title).Max(cell => cell.Length))];
        string Row(string[] cells) => $"  {string.Join("  ", cells.Select((cell, i) => cell.PadRight(widths[i]))).TrimEnd()}\n";

        var text = new StringBuilder(Row(header));
        foreach (Section section in reproduction.Sections)
        {
            text.Append(section.Title).Append('\n').AppendJoin("", section.Claims.Select(claim => Row(Cells(claim))));
        }

        text.Append($"\n{OwnNote}\n");
        foreach ((Subject about, string title, string failures) in Subjects)
        {
            int Count(ClaimVerdict verdict) => reproduction.With(about, verdict).Count();
            text.Append($"\n{title}: {Count(ClaimVerdict.Holds)} hold, {Count(ClaimVerdict.Fails)} fail, ");
            text.Append($"{Count(ClaimVerdict.Unresolved)} unresolved.\n");
            text.Append(Count(ClaimVerdict.Fails) > 0 ? $"{failures}:\n" : "");
            text.AppendJoin("", reproduction.With(about, ClaimVerdict.Fails).Select(claim => $"  {claim.Text}\n"));
        }

        string[] open = [.. reproduction.Claims.Where(claim => claim.Verdict == ClaimVerdict.Unresolved).Select(claim => $"  {claim.Text}\n")];
        string advice = open.Length == 0 ? "" : $"Not resolved{reproduction.Effort.Pick(" by --quick", "")}:\n{string.Concat(open)}";
        return $"{text}\nIn all, {reproduction.Count(ClaimVerdict.Holds)} hold, {reproduction.Count(ClaimVerdict.Fails)} fail, {open.Length} unresolved.\n{advice}";
    }

    private static void Overview(HtmlPage page, Reproduction reproduction)
    {
        foreach ((Subject about, string title, string failures) in Subjects)
        {
            Tile Counted(ClaimVerdict verdict, string label, string note, Tone tone)
            {
                int count = reproduction.With(about, verdict).Count();
                string key = $"{Spelling.Kebab(about)}.{Spelling.Kebab(verdict)}";
                return new Tile(label, $"{count}", note, count > 0 ? tone : Tone.Plain, key);
            }

            page.Heading(title).Tiles(
            [
                Counted(ClaimVerdict.Holds, "Hold", "our whole interval is within the margin", Tone.Good),
                Counted(ClaimVerdict.Fails, failures, "none of it is", Tone.Bad),
                Counted(ClaimVerdict.Unresolved, "Unresolved", "too few trials to say", Tone.Open),
            ]);
            Cell[][] rows =
            [
                .. reproduction.With(about, ClaimVerdict.Fails)
                    .Select(claim => new Cell[] { claim.Text, Unbroken(claim.PaperText), Unbroken(claim.OursText) }),
            ];
            if (rows.Length > 0)
            {
                page.Table([failures, "Stated", "Found"], rows);
            }
        }
    }

    // A narrow column must not break a number at its sign, or part it from its unit.
    private static string Unbroken(string text) => text.Replace('-', '−').Replace(' ', '\u00A0');
}
