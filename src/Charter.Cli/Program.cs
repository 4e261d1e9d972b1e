using Charter.Cli;
using Charter.Cli.Reporting;

return Tool.Run(args, Terminal.OfThisProcess());
