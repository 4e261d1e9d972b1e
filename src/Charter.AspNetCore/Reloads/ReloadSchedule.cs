namespace Charter.Reloads;

/// <summary>Reloads the policy when its files have changed and come to rest, or a token has fired.</summary>
internal sealed class ReloadSchedule(PolicySource source)
{
    private const int LooksAtShortenedFile = 10;
    private const int LooksBetweenRetries = 10;

    private FileSnapshot _previous = source.Seen;
    private int _looksAtRest;
    private int _looksToRetry;

    public async Task Look()
    {
        var files = source.Seen.Again();
        _looksAtRest = files.AgreesWith(_previous) ? Math.Min(_looksAtRest + 1, LooksAtShortenedFile) : 0;
        _looksToRetry = Math.Max(_looksToRetry - 1, 0);
        _previous = files;

        // A failure that is not the policy's own, such as a database that is down, may pass by itself.
        var isDue = source.LastError is null or PolicyException or InvalidDataException
            ? source.Tokens.Any(token => token.HasChanged)
            : _looksToRetry == 0;
        if (
            (isDue || !files.AgreesWith(source.Seen))
            && _looksAtRest >= (files.IsCutShortOf(source.Loaded) ? LooksAtShortenedFile : 1)
        )
        {
            await source.Reload(files);
            _looksToRetry = LooksBetweenRetries;
        }
    }
}
