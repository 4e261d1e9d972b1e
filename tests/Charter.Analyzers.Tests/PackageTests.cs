using System.Diagnostics;
using System.Text;
using Charter.Analyzers.Tests.Support;

namespace Charter.Analyzers.Tests;

/// <summary>
/// Packs Charter, and builds an app with no set-up but a reference to Charter.AspNetCore. Nothing is downloaded.
/// </summary>
public sealed class PackageTests : IDisposable
{
    private const string Text =
        "user Account\nrole member {\n  allow read, sign_off on Talk if Published # für alle\n}\n";

    private readonly string _root = Directory.CreateTempSubdirectory("charter package ").FullName;

    public void Dispose() => Directory.Delete(_root, recursive: true);

    [Fact]
    public async Task An_app_gets_its_policy_checked_copied_and_published()
    {
        var projects = new[] { "Charter.Language", "Charter.Analysis", "Charter", "Charter.AspNetCore" }.Select(name =>
            Path.Combine(BuildInfo.Repository, "src", name, name + ".csproj")
        );
        Write(
            "Charter.slnx",
            $"<Solution>{string.Concat(projects.Select(path => $"<Project Path=\"{path}\" />"))}</Solution>"
        );
        await Dotnet(
            0,
            "pack",
            "--no-build",
            "-m:1",
            "-c",
            BuildInfo.Configuration,
            $"-p:PackageOutputPath={At("feed")}",
            $"-p:NuspecOutputPath={At("nuspec")}"
        );
        WriteSolution();
        await File.WriteAllBytesAsync(
            At("Web/Policies/app.charter"),
            Encoding.Unicode.GetBytes(Text + "resource Talk { relation open = true }")
        );

        var published = await Dotnet(0, "publish", "Web", "-m:1", "-c", "Debug", "-o", "Web/site");

        Assert.Matches(@"Program\.cs\(4,\d+\): warning CHR0701: .*Did you mean ""read""", published);
        Assert.DoesNotMatch("warning (?!CHR0701)", published);
        Assert.True(File.Exists(At("Web/bin/Debug/net10.0/Policies/app.charter")));
        Assert.Equal("sign_off True False", (await Dotnet(0, "Web/site/Web.dll")).Trim());

        Write("Model/Model.cs", File.ReadAllText(At("Model/Model.cs")).Replace("Published", "IsPublished"));
        Write(
            "Web/Web.csproj",
            File.ReadAllText(At("Web/Web.csproj"))
                .Replace("</ItemGroup>", "<CharterPolicy Update='old.charter' Policy='old' /></ItemGroup>")
        );
        await File.WriteAllBytesAsync(At("Web/old.charter"), Encoding.Latin1.GetBytes(Text));
        var broken = await Dotnet(1, "build", "Web", "--no-restore", "-m:1");

        Assert.Contains(
            $"{At("Web/Policies/app.charter")}(3,35): error CHR0203: Talk has no member 'Published'. Did you mean 'IsPublished'?",
            broken
        );
        Assert.Contains("old.charter(3,48): error CHR0002", broken);
        Assert.Contains(" 2 Error(s)", broken);
    }

    private void WriteSolution()
    {
        Write(
            "Directory.Build.props",
            $"""
            <Project>
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <UseAppHost>false</UseAppHost>
                <NuGetAudit>false</NuGetAudit>
                <RestorePackagesPath>{At("packages")}</RestorePackagesPath>
                <RestoreSources>{At("feed")};{BuildInfo.Packages}</RestoreSources>
              </PropertyGroup>
            </Project>
            """
        );
        Write("Model/Model.csproj", """<Project Sdk="Microsoft.NET.Sdk" />""");
        Write(
            "Model/Model.cs",
            "public class Account; public class Talk { public bool Published { get; set; } = true; }"
        );
        var version = Path.GetFileNameWithoutExtension(
            Directory.GetFiles(At("feed"), "Charter.AspNetCore.*.nupkg").Single()
        )["Charter.AspNetCore.".Length..];
        Write(
            "Web/Web.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk.Web">
              <ItemGroup>
                <PackageReference Include="Charter.AspNetCore" Version="{version}" />
                <ProjectReference Include="../Model/Model.csproj" />
              </ItemGroup>
            </Project>
            """
        );
        Write(
            "Web/Program.cs",
            """
            using Charter;
            using Web;
            var access = Policy.For<Account>(_ => [Roles.Member]).AddFile("Policies/app.charter").Build().For(new Account());
            System.Console.WriteLine($"{Privileges.SignOff} {access.Can(Privileges.SignOff, new Talk())} {access.Can("raed", new Talk())}");
            """
        );
        Write("Web/Policies/app.charter", "");
    }

    private string At(string path) => Path.GetFullPath(Path.Combine(_root, path));

    private void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(path))!);
        File.WriteAllText(At(path), text);
    }

    private async Task<string> Dotnet(int exitCode, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = _root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // `dotnet test` leaves its own MSBuild's paths here.
        start
            .Environment.Keys.Where(key => key.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase))
            .ToList()
            .ForEach(key => start.Environment.Remove(key));
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        using var process = Process.Start(start)!;
        var output = string.Concat(
            await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
        );
        await process.WaitForExitAsync();
        Assert.True(
            process.ExitCode == exitCode,
            $"dotnet {string.Join(' ', arguments)} gave {process.ExitCode}:\n{output}"
        );
        return output;
    }
}
