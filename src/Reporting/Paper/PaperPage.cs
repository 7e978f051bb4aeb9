using System.Text;
using Emulation.Core;

namespace Emulation.Reporting.Paper;

/// <summary>A <see cref="Reproduction"/> for people: the page, and the table for a terminal.</summary>
internal static class PaperPage
{
    private const string OwnNote = "† marks a target or a correction of ours, which the paper does not print.";

    public static string Html(Reproduction reproduction)
    {
        var page = new HtmlPage(
            "The paper, reproduced",
            $"Shao, Liew and Liang, “Sporadic Ultra-Time-Critical Crowd Messaging in V2X” · {reproduction.Effort.Pick("quick", "full")} run · seed {reproduction.Effort.Seed}");
        page.Tiles(
        [
            new("Hold", $"{reproduction.Count(ClaimVerdict.Holds)}", "our whole interval is within the margin", Tone.Good, "holds"),
            new("Fail", $"{reproduction.Count(ClaimVerdict.Fails)}", "none of it is", Tone.Bad, "fails"),
            new("Unresolved", $"{reproduction.Count(ClaimVerdict.Unresolved)}", "too few trials to say", Tone.Open, "unresolved"),
        ]);
        page.Paragraph($"Each row sets a value of the paper beside ours. Its simulations come without error bars, so its loss rates get a margin of {Stated.Tolerance * 100}%. {OwnNote}");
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
                new(Spelling.Kebab(claim.Verdict), claim.Verdict switch { ClaimVerdict.Holds => Tone.Good, ClaimVerdict.Fails => Tone.Bad, _ => Tone.Open }),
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
        string[] Cells(Claim claim) => [claim.Text, claim.PaperText, claim.OursText, claim.IntervalText, Spelling.Kebab(claim.Verdict)];
        int[] widths = [.. header.Select((title, i) => reproduction.Claims.Select(claim => Cells(claim)[i]).Append(title).Max(cell => cell.Length))];
        string Row(string[] cells) => $"  {string.Join("  ", cells.Select((cell, i) => cell.PadRight(widths[i]))).TrimEnd()}\n";

        var text = new StringBuilder(Row(header));
        foreach (Section section in reproduction.Sections)
        {
            text.Append(section.Title).Append('\n').AppendJoin("", section.Claims.Select(claim => Row(Cells(claim))));
        }

        string[] open = [.. reproduction.Claims.Where(claim => claim.Verdict == ClaimVerdict.Unresolved).Select(claim => $"  {claim.Text}\n")];
        string advice = open.Length == 0 ? "" : $"Not resolved{reproduction.Effort.Pick(" by --quick", "")}:\n{string.Concat(open)}";
        return $"{text}\n{OwnNote}\n{reproduction.Count(ClaimVerdict.Holds)} hold, {reproduction.Count(ClaimVerdict.Fails)} fail, {open.Length} unresolved.\n{advice}";
    }

    // A narrow column must not break a number at its sign, or part it from its unit.
    private static string Unbroken(string text) => text.Replace('-', '−').Replace(' ', '\u00A0');
}
