"""What can reach the arguments of our functions, whatever a workbook's inputs are today."""
