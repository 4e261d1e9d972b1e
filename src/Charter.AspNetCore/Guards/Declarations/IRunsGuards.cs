namespace Charter.Guards;

/// <summary>Marks the global MVC filter by which a controller's guards know that the app has Charter.</summary>
internal interface IRunsGuards;
