#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "engine/data/trial_event.hpp"
#include "erpmeter/erpset.hpp"
#include "io/mat/writer.hpp"

namespace erpmeter::io {

// The version whose layout this is. ERPLAB refuses one that is not of its own form.
inline constexpr std::string_view erplab_version = "13.00";

// The chanlocs of an ERPset or a dataset.
mat::Encoded encode_channels(const Erpset& erpset);

// The bytes of an .erp file that is to be saved at `path`.
std::string encode_erpset(const Erpset& erpset, const std::filesystem::path& path);

// An EVENTLIST record with an event for each trial.
mat::Fields event_list_of(const Erpset& erpset, std::span<const engine::TrialEvent> trials);

}  // namespace erpmeter::io
