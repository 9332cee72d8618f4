"""The core words: the spellings of units that decide how a calc or a data file is read.

Within a unit, a core word that is also a variable is an error. Every other word gives way: to a calc's variable, and to
a project's own unit. Nor is it evidence of where a data file's header is. The set never grows, so that adding a unit to
the table changes the meaning of no calc.
"""

_WORDS = """
    um µm μm micron mm cm m meter meters metre metres km mil mils in inch inches ft foot feet yd yard yards mi
    mile miles ha hectare acre acres mL ml liter litre liters litres gal gallon gallons gal_imp mg gram grams kg
    tonne tonnes lbm slug slugs ms s sec secs second seconds min minute minutes hr hrs hour hours day days week
    weeks yr yrs year years Hz kHz rpm kph mph fps knot knots g N kN MN kgf tonnef lb lbs lbf kip kips short_ton
    long_ton plf klf pli kli pcf kcf pci Pa kPa MPa GPa bar mbar atm mmHg inHg psf ksf tsf psi ksi cfs cfm gpm
    mgd MGD cP cSt J kJ MJ Wh kWh MWh Btu BTU W kW MW hp K degC °C ℃ degF °F ℉ degR °R delta_degC delta_degF mA
    A amp amps kA mV V volt volts kV VA kVA ohm ohms kohm coulomb farad uF µF μF henry mH rad radian radians
    mrad deg ° degree degrees rev revs % percent ppm microstrain Nm Nmm kNm kNmm MNm MNmm mm2 mm3 mm4 mm6 cm2
    cm3 cm4 cm6 m2 m3 m4 m6 in2 in3 in4 in6 ft2 ft3 ft4 ft6 yd2 yd3 sqft sqin
"""
CORE_WORDS = frozenset(_WORDS.split())
