/* A GPIO chip for the driver gpio-amdpt. Its registers are memory that memmap= sets aside. */
DefinitionBlock ("", "SSDT", 2, "CHPCTL", "GPIO", 1)
{
	Device (\_SB.GPIO)
	{
		Name (_HID, "AMDF030")
		Name (_CRS, ResourceTemplate () { Memory32Fixed (ReadWrite, 0x10000000, 0x1000) })
	}
}
