// The events of an EDF or BDF file, from its annotations and from its trigger channel.
#pragma once

#include "engine/data/recording.hpp"
#include "io/edf/header.hpp"

namespace erpmeter::io::edf {

// For both, the header has its true number of records, and the recording its rate and length.
void read_annotations(const ByteSource& file, const Header& header, engine::Recording& recording);
void read_triggers(const ByteSource& file, const Header& header, const Signal& signal,
                   unsigned mask, engine::Recording& recording);

// BioSemi's name for its trigger channel.
bool is_status(const Signal& signal);

}  // namespace erpmeter::io::edf
