using System.Security.Claims;

namespace Charter.Auditing;

/// <summary>The request in which something was decided. A job has no endpoint, and may have no principal.</summary>
internal readonly record struct RequestInfo(ClaimsPrincipal? Principal, string? Endpoint);
