// A caller's arrays, in the place of files.
#pragma once

#include <variant>

#include "engine/data/dataset.hpp"
#include "engine/data/erpset_view.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::engine {

using LoadedInput = std::variant<StoredErpset, Dataset>;

// Averages stay where they are, unless they must be scaled.
LoadedInput person_in(const Waveforms& waveforms, std::size_t person,
                      const std::filesystem::path& path);

}  // namespace erpmeter::engine
