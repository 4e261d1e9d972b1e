namespace Charter.Endpoints;

/// <summary>Marks a minimal API endpoint that people see in a browser, so that a refusal may redirect.</summary>
internal sealed class PageMark;
