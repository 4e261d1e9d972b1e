using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Globalization;
using Charter.Checks;
using Charter.Reflection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Charter.Auditing;

/// <summary>Tells logs, metrics, traces and the app what was decided.</summary>
internal sealed class AuditTrail
{
    private const string Name = "Charter";
    private const int MostRecent = 200;

    private readonly ConcurrentQueue<RefusalEvent> _recent = new();
    private readonly Action<RefusalEvent>? _callback;
    private readonly TimeProvider _clock;
    private readonly Counter<long> _decisions;
    private readonly Counter<long> _refusals;
    private readonly Counter<long> _reloads;

    public AuditTrail(
        ILoggerFactory loggers,
        IMeterFactory meters,
        IOptions<CharterOptions> options,
        TimeProvider? clock = null
    )
    {
        Logger = loggers.CreateLogger(Name);
        _callback = options.Value.OnRefusal;
        _clock = clock ?? TimeProvider.System;
        var meter = meters.Create(Name);
        _decisions = meter.CreateCounter<long>("charter.decisions", "{decision}", "Checks that were answered.");
        _refusals = meter.CreateCounter<long>(
            "charter.refusals",
            "{refusal}",
            "Requests, demands and changes that were refused."
        );
        _reloads = meter.CreateCounter<long>("charter.policy.reloads", "{reload}", "Attempts to reload the policy.");
    }

    public static ActivitySource Activities { get; } = new(Name);

    public ILogger Logger { get; }

    public bool CountsDecisions => _decisions.Enabled;

    /// <summary>The latest refusals of this process, newest first.</summary>
    public IReadOnlyList<RefusalEvent> Recent => [.. _recent.Reverse()];

    public void Reloaded(bool succeeded) =>
        _reloads.Add(1, new KeyValuePair<string, object?>("charter.result", succeeded ? "loaded" : "failed"));

    public void Decided(Access access, string privilege, object subject, bool allowed, RequestInfo? logged)
    {
        var resource = subject as string ?? (subject as Type ?? subject.GetType()).Unproxied().Name;
        var result = allowed ? "allowed" : "refused";
        if (_decisions.Enabled)
        {
            var known = subject is string ? access.Policy.Planner.ResourceNamed(resource).Name : resource;
            _decisions.Add(
                1,
                PrivilegeTag(access.Policy, privilege),
                new("charter.resource", known),
                new("charter.result", result)
            );
        }

        if (logged is { } requestInfo && Logger.IsEnabled(LogLevel.Information))
        {
            var decision = access.Explain(privilege, subject, allowed, async: false, default).Now();
            var key = subject is Type or string ? null : Text(access.Evaluator.KeyOf(subject));
            DecisionLine.LogDecision(
                Logger,
                UserOf(access, requestInfo),
                decision,
                resource,
                key,
                requestInfo.Endpoint
            );
        }
    }

    public void Refused(Access access, AccessDeniedException error, RequestInfo requestInfo)
    {
        var user = UserOf(access, requestInfo);
        var endpoint = requestInfo.Endpoint;
        foreach (var refusal in error.Refusals)
        {
            if (Logger.IsEnabled(LogLevel.Warning))
            {
                DecisionLine.LogRefusal(Logger, user, refusal, Text(refusal.Key), endpoint);
            }

            if (_refusals.Enabled || Activity.Current?.Source == Activities)
            {
                TagList tags =
                [
                    PrivilegeTag(access.Policy, refusal.Privilege),
                    new("charter.resource", refusal.Resource),
                    new("charter.reason", refusal.Reason.ToString()),
                ];
                _refusals.Add(1, tags);
                Activity.Current?.AddEvent(new ActivityEvent("charter.refusal", tags: [.. tags]));
            }

            Publish(new RefusalEvent(refusal, user, endpoint, access.Policy.Version, _clock.GetUtcNow()));
        }
    }

    // A privilege may come from a request, and must not make a new time series.
    private static KeyValuePair<string, object?> PrivilegeTag(Policy policy, string privilege) =>
        new(
            "charter.privilege",
            policy.Model.Privileges.Names.GetValueOrDefault(policy.Planner.KeyOf(privilege), "_OTHER")
        );

    private static string? UserOf(Access access, RequestInfo requestInfo) =>
        Text(
            (access.User is { } user ? Conventions.KeyValueOf(user) : null)
                ?? (requestInfo.Principal is { } principal ? new ClaimsUser(principal).Id : null)
        );

    private static string? Text(object? key) =>
        key switch
        {
            null => null,
            object?[] parts => string.Join(", ", parts.Select(Text)),
            _ => Explanation.Printable(Convert.ToString(key, CultureInfo.InvariantCulture) ?? ""),
        };

    private void Publish(RefusalEvent refusal)
    {
        _recent.Enqueue(refusal);
        if (_recent.Count > MostRecent)
        {
            _recent.TryDequeue(out _);
        }

        try
        {
            _callback?.Invoke(refusal);
        }
        catch (Exception error)
        {
            Log.CallbackFailed(Logger, error);
        }
    }
}
