// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_WARNING_H
#define MPAODV_WARNING_H

#include <iostream>
#include <set>
#include <string>

namespace ns3::mpaodv
{

/// Prints a warning about a script's set-up, once however many nodes give it.
inline void
Warn(const std::string& text)
{
    static std::set<std::string> given;
    if (given.insert(text).second)
    {
        std::cerr << "mpaodv: warning: " << text << "\n";
    }
}

} // namespace ns3::mpaodv

#endif
