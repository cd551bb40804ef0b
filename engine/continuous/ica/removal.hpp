// EEGLAB's pop_subcomp, and the choice of components for it.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// Of the decomposition that the data have. Their channels are rebuilt from the other components.
void remove_components(const Executor& executor, const RemoveComponents& step, Eeg& eeg,
                       Warnings& warnings);

// With none removed.
ComponentAudit audit_components(const Eeg& eeg);
// Those that the file came with, if no step has dealt with any.
void audit_stored_components(Eeg& eeg);

// After a step that mixes channels, which is given as what it makes of impulses. If it changes any
// that the decomposition has, that no longer describes them.
void check_decomposition(const Signal& before, const Signal& responses, std::string_view step,
                         Decomposition& ica);

}  // namespace erpmeter::engine
