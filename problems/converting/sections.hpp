// The model's part of the spec.
#pragma once

#include <tarry/problems/converting/sheet.hpp>
#include <tarry/problems/converting/translator.hpp>

namespace tarry::converting {

Sections model_sections(const OdeFile& file, Translator& translator, Remarks& remarks);

}  // namespace tarry::converting
