using Spectre.Console;

namespace Emulation.Cli;

/// <summary>A progress bar on standard error, which stays away when that is not a terminal.</summary>
internal static class ProgressBar
{
    /// <summary>Runs work that reports how much of <paramref name="total"/> it has done, from any thread.</summary>
    public static Task<T> ShowAsync<T>(string label, double total, Func<Action<double>?, Task<T>> work) =>
        Console.IsErrorRedirected ? work(null) : OnTerminalAsync(label, total, work);

    // A method of its own, so that Spectre is not even loaded for a script.
    private static Task<T> OnTerminalAsync<T>(string label, double total, Func<Action<double>?, Task<T>> work) => AnsiConsole
        .Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
        .Progress()
        .AutoClear(true)
        .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn(), new RemainingTimeColumn())
        .StartAsync(async context =>
        {
            ProgressTask bar = context.AddTask(Markup.Escape(label), maxValue: total);
            double done = 0;
            using var redraw = new Timer(_ => bar.Value = Volatile.Read(ref done), null, 100, 100);
            return await work(value => Volatile.Write(ref done, value));
        });
}
