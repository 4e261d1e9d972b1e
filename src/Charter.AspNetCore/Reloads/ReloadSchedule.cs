namespace Charter.Reloads;

/// <summary>Reloads the policy when its files have changed and come to rest, or a token has fired.</summary>
internal sealed class ReloadSchedule(PolicySource source)
{
    private const int PollsAtShortenedFile = 10;
    private const int PollsBetweenRetries = 10;

    private FileSnapshot _previous = source.Seen;
    private int _pollsAtRest;
    private int _pollsToRetry;

    public async Task Poll()
    {
        var files = source.Seen.Again();
        _pollsAtRest = files.AgreesWith(_previous) ? Math.Min(_pollsAtRest + 1, PollsAtShortenedFile) : 0;
        _pollsToRetry = Math.Max(_pollsToRetry - 1, 0);
        _previous = files;

        // A failure that is not the policy's own, such as a database that is down, may pass by itself.
        var isDue = source.LastError is null or PolicyException or InvalidDataException
            ? source.Tokens.Any(token => token.HasChanged)
            : _pollsToRetry == 0;
        var pollsNeeded = files.IsCutShortOf(source.Loaded) ? PollsAtShortenedFile : 1;
        if ((isDue || !files.AgreesWith(source.Seen)) && _pollsAtRest >= pollsNeeded)
        {
            await source.Reload(files);
            _pollsToRetry = PollsBetweenRetries;
        }
    }
}
