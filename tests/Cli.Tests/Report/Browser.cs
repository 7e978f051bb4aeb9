using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Emulation.Cli.Tests;

/// <summary>Finds programs that some tests need and a machine may lack.</summary>
internal static class Programs
{
    public static IEnumerable<string> OnPath(params string[] names) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).SelectMany(folder => names.Select(name => Path.Combine(folder, name))).Where(File.Exists);
}

internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Browser.Missing;
}

internal sealed class BrowserTheoryAttribute : TheoryAttribute
{
    public BrowserTheoryAttribute() => Skip = Browser.Missing;
}

/// <summary>One headless Chromium without a network, started when a test first needs it.</summary>
public sealed class Browser : IAsyncLifetime
{
    private static readonly string? Executable = Programs.OnPath("chromium", "chromium-browser").FirstOrDefault();

    private readonly Lazy<Task<IBrowser>> _chromium = new(() => Puppeteer.LaunchAsync(new()
    {
        ExecutablePath = Executable,
        Timeout = (int)ToolProcess.Patience.TotalMilliseconds,
        Args =
        [
            "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--host-resolver-rules=\"MAP * ~NOTFOUND\"",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ],
    }));

    internal static string? Missing => Executable is null ? "Chromium is not on PATH. On Debian: apt-get install chromium" : null;

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_chromium.IsValueCreated)
        {
            await (await _chromium.Value).DisposeAsync();
        }
    }

    internal async Task<OpenPage> OpenAsync(string path, int width = 1200)
    {
        IPage page = await (await _chromium.Value).NewPageAsync();
        var open = new OpenPage(page);
        string address = new Uri(path).AbsoluteUri;
        page.Console += (_, e) => open.Complaints.Enqueue($"console: {e.Message.Text}");
        page.PageError += (_, e) => open.Complaints.Enqueue($"error: {e.Message}");
        page.Dialog += (_, e) =>
        {
            open.Complaints.Enqueue($"dialog: {e.Dialog.Message}");
            _ = e.Dialog.Dismiss();
        };
        page.Request += (_, e) =>
        {
            if (e.Request.Url != address && !e.Request.Url.StartsWith("data:", StringComparison.Ordinal) && !e.Request.Url.StartsWith("blob:", StringComparison.Ordinal))
            {
                open.Complaints.Enqueue($"request: {e.Request.Url}");
            }
        };
        await page.SetOfflineModeAsync(true);
        await page.SetViewportAsync(new() { Width = width, Height = 900 });
        await page.GoToAsync(address, timeout: (int)ToolProcess.Patience.TotalMilliseconds);
        return open;
    }
}

/// <summary>A loaded page, and everything that it logged, threw, popped up or asked the network for.</summary>
internal sealed class OpenPage(IPage page) : IAsyncDisposable
{
    public IPage Page => page;

    public ConcurrentQueue<string> Complaints { get; } = [];

    public Task<T> Ask<T>(string expression) => page.EvaluateExpressionAsync<T>(expression);

    public Task<string[]> TextsOf(string selector) => page.EvaluateFunctionAsync<string[]>("s => [...document.querySelectorAll(s)].map(node => node.textContent)", selector);

    /// <summary>Moves a slider or picks an option, as a user's hand would.</summary>
    public Task Set(string selector, object value) => page.EvaluateFunctionAsync(
        "(s, value) => { const input = document.querySelector(s); input.value = value; ['input', 'change'].forEach(type => input.dispatchEvent(new Event(type))); }", selector, value);

    /// <summary>Clicks some buttons, and returns the files that they save.</summary>
    public Task<string[]> SavedBy(string selector) => page.EvaluateFunctionAsync<string[]>(
        """
        selector => {
          const files = [], create = URL.createObjectURL;
          URL.createObjectURL = file => (files.push(file.text()), create(file));
          HTMLAnchorElement.prototype.click = () => {};
          document.querySelectorAll(selector).forEach(button => button.click());
          URL.createObjectURL = create;
          return Promise.all(files);
        }
        """,
        selector);

    /// <summary>Every figure is drawn with real numbers, the page fits its window, and nothing has gone wrong.</summary>
    public async Task AssertSound()
    {
        Assert.Empty(Complaints);
        Assert.Equal((await TextsOf("figure")).Length, (await TextsOf(".plot > svg")).Length);
        Assert.DoesNotMatch("NaN|undefined|Infinity|∞", await Ask<string>("document.querySelector('main').innerHTML"));
        Assert.True(await Ask<bool>("document.documentElement.scrollWidth <= innerWidth"), "The page scrolls sideways.");
    }

    public ValueTask DisposeAsync() => page.DisposeAsync();
}
