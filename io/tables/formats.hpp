// Which format an output gets, and what each can do.
#pragma once

#include <span>

#include "base/caller.hpp"
#include "base/names.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::io {

inline constexpr Names<Format, 11> format_names{"format",
                                                {"long", "wide", "csv", "tsv", "wide-csv", "xlsx",
                                                 "mat", "npy", "wide-xlsx", "sav", "long-sav"},
                                                static_cast<std::size_t>(Format::memory)};

std::string_view name_of(Format format);

void check_precision(int decimals);

// The format that is named or that the extension implies; else `for_text`, which is also for .txt.
// Refuses options that the format cannot honour, and a name that promises another format.
Format choose_format(const Output& output, Format for_text, const Caller& caller);

// For tables that have only the tidy layout: CSV unless another is named or implied; .txt gets
// tabs.
Format choose_tidy_format(const Output& output, const Caller& caller);

// Whether all files must fit one set of columns.
bool shares_columns(Format format);

// The warning for scores that are not in µV or ms, if the format does not say so.
std::optional<std::string> unit_caveat(Format format, std::span<const RequestScores> requests);

}  // namespace erpmeter::io
