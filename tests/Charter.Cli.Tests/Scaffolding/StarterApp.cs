using System.Reflection;
using System.Text.RegularExpressions;
using Charter.Cli.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Charter.Cli.Tests.Scaffolding;

/// <summary>A small web app on disk, with marks where <c>charter init</c> says to add lines.</summary>
internal static class StarterApp
{
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static void Write(Workspace workspace, string keyType = "int", string key = "Id")
    {
        workspace.Write("Shop.csproj", """<Project Sdk="Microsoft.NET.Sdk.Web" />""");
        workspace.Write(
            "Usings.cs",
            """
            global using System;
            global using System.Collections.Generic;
            global using System.Linq;
            global using Microsoft.AspNetCore.Builder;
            global using Microsoft.Extensions.DependencyInjection;
            global using Microsoft.Extensions.Logging;
            """
        );
        workspace.Write(
            "Models/Account.cs",
            $$"""
            namespace Shop.Models;

            // This class has no roles yet.
            public class Account
            {
                public {{keyType}} {{key}} { get; set; } = default!;
                //To the class Account, add
            }
            """
        );
        workspace.Write(
            "Data/ShopDb.cs",
            """
            using Microsoft.EntityFrameworkCore;

            namespace Shop.Data;

            public class ShopDb(DbContextOptions<ShopDb> options) : DbContext(options)
            {
                public DbSet<Models.Account> Accounts => Set<Models.Account>();

                protected override void OnModelCreating(ModelBuilder modelBuilder)
                {
                    //To OnModelCreating of ShopDb, add
                }
            }
            """
        );
        workspace.Write(
            "Program.cs",
            """
            using Shop.Data;
            //At the top of Program.cs, add
            public static class Program
            {
                public static WebApplication Create(
                    string folder,
                    Action<Microsoft.EntityFrameworkCore.DbContextOptionsBuilder> useDatabase)
                {
                    var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = folder });
                    builder.Logging.ClearProviders();
                    builder.Services.AddDbContext<ShopDb>(options =>
                    {
                        useDatabase(options);
                        //To the options of AddDbContext, add
                    });
                    //Before builder.Build(), add
                    return builder.Build();
                }
            }
            """
        );
    }

    /// <summary>
    /// Adds the printed lines where their headings say, compiles the app without a warning, and creates it.
    /// </summary>
    public static (WebApplication App, Type Database) Follow(
        Workspace workspace,
        string printed,
        Action<Microsoft.EntityFrameworkCore.DbContextOptionsBuilder> useDatabase
    )
    {
        var steps = Regex.Matches(printed, @"^(\S.*):\n\n((?:    .*\n)+)", RegexOptions.Multiline);
        var trees = Directory
            .GetFiles(workspace.Folder, "*.cs", SearchOption.AllDirectories)
            .Select(file =>
                CSharpSyntaxTree.ParseText(
                    steps.Aggregate(File.ReadAllText(file), (text, step) =>
                        text.Replace("//" + step.Groups[1].Value, step.Groups[2].Value, StringComparison.Ordinal)
                    )
                )
            );
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            nullableContextOptions: NullableContextOptions.Enable
        );

        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create("Shop" + Guid.NewGuid().ToString("N"), trees, References, options)
            .Emit(image);
        Assert.Empty(result.Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning));

        var assembly = Assembly.Load(image.ToArray());
        return (
            (WebApplication)
                assembly.GetType("Program")!.GetMethod("Create")!.Invoke(null, [workspace.Folder, useDatabase])!,
            assembly.GetType("Shop.Data.ShopDb")!
        );
    }
}
