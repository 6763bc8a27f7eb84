#include "apps/commands/describe.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "sim/scene/load.hpp"

namespace decant {
namespace {

std::vector<const CLI::App*> commands_of(const CLI::App& program) {
    return program.get_subcommands([](const CLI::App*) { return true; });
}

/// The words that an option takes, with `separator` between them, if it has a fixed set.
std::string choices_of(const CLI::Option& option, char separator) {
    const std::string type = option.get_type_name();
    const size_t open = type.find('{');
    std::string choices = open == std::string::npos ? "" : type.substr(open + 1, type.find('}') - open - 1);
    std::ranges::replace(choices, ',', separator);
    return choices;
}

std::string as_roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char letter : text) escaped += letter == '-' ? "\\-" : std::string(1, letter);
    return escaped;
}

}  // namespace

std::string man_page(const CLI::App& program) {
    std::string page =
        fmt::format(".TH DECANT 1 \"\" \"Decant " DECANT_VERSION
                    "\"\n.SH NAME\ndecant \\- a real-time liquid sandbox\n"
                    ".SH SYNOPSIS\n.B decant\n[COMMAND] [SCENE] [OPTIONS]\n.SH DESCRIPTION\n{}\n.SH COMMANDS\n",
                    as_roff(program.get_description()));
    for (const CLI::App* command : commands_of(program)) {
        page += fmt::format(".SS decant {}\n{}\n", command->get_name(), as_roff(command->get_description()));
        for (const CLI::Option* option : command->get_options()) {
            if (option == command->get_help_ptr()) continue;
            const std::string choices = choices_of(*option, '|');
            const std::string value = option->get_positional() || !choices.empty() ? choices : option->get_type_name();
            page += fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", as_roff(option->get_name()),
                                as_roff(value.substr(0, value.find(':'))), as_roff(option->get_description()));
        }
    }
    return page +
           ".SH EXIT STATUS\n0 on success, 2 for bad input, and 1 for any other failure.\n"
           ".SH SEE ALSO\nThe manual is in share/doc/decant under the prefix of the installation.\n";
}

std::string bash_completion(const CLI::App& program) {
    const std::string scenes = fmt::format("{}", fmt::join(bundled_scene_names(), " "));
    std::string values;
    std::string options;
    std::string commands;
    for (const CLI::App* command : commands_of(program)) {
        std::string words;
        for (const CLI::Option* option : command->get_options()) {
            const std::string choices = choices_of(*option, ' ');
            if (option->get_positional()) {
                words += " " + (option->get_name() == "scene" ? scenes : choices);
                continue;
            }
            words += " " + option->get_name();
            if (option->get_type_size() > 0)
                values +=
                    fmt::format("        \"{} {}\") words='{}' ;;\n", command->get_name(), option->get_name(), choices);
        }
        options += fmt::format("        \"{} \"*) words='{}' ;;\n", command->get_name(), words);
        commands += " " + command->get_name();
    }
    return fmt::format(R"(_decant() {{
    local command=view words
    [[ $COMP_CWORD -gt 1 && "{0} " == *" ${{COMP_WORDS[1]}} "* ]] && command=${{COMP_WORDS[1]}}
    case "$command $3" in
{1}{2}    esac
    [[ $COMP_CWORD -gt 1 ]] || words+='{0}'
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _decant decant
)",
                       commands, values, options);
}

}  // namespace decant
